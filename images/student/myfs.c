/*
 * Formats a volume and uses it for a moment: myfs VOLUME
 * It has one bug, planted for docs/guide-students.md.
 */
#include "myfs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK_SIZE 512
#define BLOCK_COUNT 19531
#define BITMAP_BLOCKS 5
#define DIR_BYTES (DIR_ENTRIES * sizeof(DirEntry))

static FILE *volume;
static VCB vcb;
static unsigned char bitmap[BITMAP_BLOCKS * BLOCK_SIZE];

/* Block 0 comes after the partition header. */
static void writeAt(int block, const void *bytes, size_t length) {
  fseek(volume, (block + 1L) * BLOCK_SIZE, SEEK_SET);
  fwrite(bytes, 1, length, volume);
}

static void readDirectory(int block, DirEntry *entries) {
  fseek(volume, (block + 1L) * BLOCK_SIZE, SEEK_SET);
  if (fread(entries, DIR_BYTES, 1, volume) != 1) exit(1);
}

/* What the course's block layer writes when it starts a new volume. */
static void startPartition(void) {
  char caption[64] = "CSC-415 - Operating Systems File System Partition Header\n\n";
  uint64_t words[] = {0x526F626572742042, BLOCK_COUNT * BLOCK_SIZE, BLOCK_SIZE, BLOCK_COUNT, 0, 0,
                      0x4220747265626F52};
  fwrite(caption, sizeof caption, 1, volume);
  fwrite(words, sizeof words, 1, volume);
  fputs("Untitled\n\n", volume);
  writeAt(BLOCK_COUNT - 1, bitmap, BLOCK_SIZE);
}

static int blocksFor(uint64_t bytes) { return (bytes + BLOCK_SIZE - 1) / BLOCK_SIZE; }

static void markBlocks(int start, int count, int used) {
  for (int block = start; block < start + count; block++) {
    if (used) bitmap[block / 8] |= 1 << (block % 8);
    else bitmap[block / 8] &= ~(1 << (block % 8));
  }
  vcb.freeBlocks += used ? -count : count;
  writeAt(vcb.bitmapStart, bitmap, sizeof bitmap);
  writeAt(0, &vcb, sizeof vcb);
}

static int allocate(int count) {
  int start = 0;
  for (int block = 0; block < start + count; block++) {
    if (bitmap[block / 8] & (1 << (block % 8))) start = block + 1;
  }
  markBlocks(start, count, 1);
  return start;
}

static DirEntry newEntry(const char *name, int isDirectory, uint64_t size) {
  DirEntry entry;
  memset(&entry, 0, sizeof entry);
  strncpy(entry.name, name, MAX_NAME);
  entry.isDirectory = isDirectory;
  entry.location = allocate(blocksFor(size));
  entry.size = size;
  entry.created = entry.modified = time(NULL);
  return entry;
}

static void addEntry(int directory, DirEntry entry) {
  DirEntry entries[DIR_ENTRIES];
  readDirectory(directory, entries);
  int slot = 2;
  while (entries[slot].name[0]) slot++;
  entries[slot] = entry;
  writeAt(directory, entries, DIR_BYTES);
}

/* With no parent, it makes the root. */
static int makeDirectory(int parent, const char *name) {
  DirEntry entries[DIR_ENTRIES];
  DirEntry self = newEntry(name, 1, DIR_BYTES);
  memset(entries, 0, sizeof entries);
  entries[0] = entries[1] = self;
  strcpy(entries[0].name, ".");
  strcpy(entries[1].name, "..");
  if (parent) entries[1].location = parent;
  writeAt(self.location, entries, DIR_BYTES);
  if (parent) addEntry(parent, self);
  return self.location;
}

static void writeFile(int directory, const char *name, size_t size) {
  DirEntry entry = newEntry(name, 0, size);
  char *text = malloc(size);
  for (size_t at = 0; at < size; at++) text[at] = at % 40 == 39 ? '\n' : name[at % strlen(name)];
  writeAt(entry.location, text, size);
  free(text);
  addEntry(directory, entry);
}

static void deleteFile(int directory, const char *name) {
  DirEntry entries[DIR_ENTRIES];
  readDirectory(directory, entries);
  for (DirEntry *entry = entries + 2; entry < entries + DIR_ENTRIES; entry++) {
    if (strcmp(entry->name, name) != 0) continue;
    markBlocks(entry->location, entry->size / BLOCK_SIZE, 0);
    entry->name[0] = '\0';
  }
  writeAt(directory, entries, DIR_BYTES);
}

int main(int argc, char **argv) {
  if (argc != 2 || !(volume = fopen(argv[1], "w+b"))) {
    fputs("usage: myfs VOLUME\n", stderr);
    return 2;
  }
  startPartition();
  vcb = (VCB){SIGNATURE, BLOCK_SIZE, BLOCK_COUNT, BLOCK_COUNT, 1, 0};
  markBlocks(0, 1 + BITMAP_BLOCKS, 1);
  int root = vcb.rootStart = makeDirectory(0, "/");
  int docs = makeDirectory(root, "docs");
  writeFile(root, "hello.txt", 90);
  writeFile(docs, "draft.txt", 1300);
  writeFile(docs, "essay.txt", 5000);
  deleteFile(docs, "draft.txt");
  return fclose(volume) != 0;
}
