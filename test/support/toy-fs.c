/*
 * A small file system in the manner of a student project, with memory from malloc that is never
 * cleared. It formats the volume in argv[1], and runs a fixed session on it.
 *
 * -DFAT chains files through a table; without it they are contiguous, under a bitmap.
 * -DEMPTY=0, 1 or 2 marks an empty slot by its name, by a flag or by its type.
 * -DBUG=1 never releases a removed directory; -DBUG=2 never writes the free space back.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifndef NAME_LENGTH
#define NAME_LENGTH 39
#endif
#ifndef BLOCK
#define BLOCK 512
#endif
#define BLOCKS (10000000 / BLOCK)
#define blocksFor(bytes) (((bytes) + BLOCK - 1) / BLOCK)

typedef struct {
  long magic;
  int totalBlocks;
  int blockSize;
  unsigned char *spaceInMemory;
  int spaceStart;
  int rootStart;
  int freeBlocks;
} VolumeControl;

typedef struct entry {
#ifndef NAME_LAST
  char fileName[NAME_LENGTH + 1];
#endif
#if EMPTY == 1
  bool taken;
#endif
  char kind;
  time_t createdAt;
  size_t bytes;
  int firstBlock;
#ifdef NAME_LAST
  char fileName[NAME_LENGTH + 1];
#endif
} Entry;

static FILE *volume;
static VolumeControl *vcb;

static void transfer(bool write, void *buffer, int count, int block) {
  fseek(volume, (block + 1L) * BLOCK, SEEK_SET);
  if (write) fwrite(buffer, BLOCK, count, volume);
  else if (fread(buffer, BLOCK, count, volume) == 0) exit(1);
}

#ifdef FAT
#define SPACE_BLOCKS blocksFor(BLOCKS * 4)
#define fat ((int *)vcb->spaceInMemory)
static bool isUsed(int block) { return fat[block] != 0; }
static void mark(int block, bool used) { fat[block] = used ? -2 : 0; }
static int after(int block) { return fat[block]; }
#else
#define SPACE_BLOCKS blocksFor(BLOCKS / 8 + 1)
static bool isUsed(int block) { return vcb->spaceInMemory[block / 8] & (0x80 >> block % 8); }
static void mark(int block, bool used) {
  if (isUsed(block) != used) vcb->spaceInMemory[block / 8] ^= 0x80 >> block % 8;
}
static int after(int block) { return block + 1; }
#endif

static void saveSpace(void) {
  transfer(true, vcb->spaceInMemory, SPACE_BLOCKS, 1);
  transfer(true, vcb, 1, 0);
}

static int allocate(int count) {
  int first = 0;
  vcb->freeBlocks -= count;
#ifdef FAT
  for (int block = 0, last = 0; count > 0; block++) {
    if (isUsed(block)) continue;
    mark(block, true);
    if (last) fat[last] = block;
    else first = block;
    last = block;
    count--;
  }
#else
  for (int run = 0; run < count; run = isUsed(first + run) ? (first += run + 1, 0) : run + 1) {}
  for (int at = 0; at < count; at++) mark(first + at, true);
#endif
  return first;
}

static void move(bool write, char *buffer, Entry *entry) {
  int block = entry->firstBlock;
  for (size_t done = 0; done < entry->bytes; done += BLOCK, block = after(block)) {
    transfer(write, buffer + done, 1, block);
  }
}

static Entry *load(Entry *directory) {
  Entry *slots = malloc(blocksFor(directory->bytes) * BLOCK);
  move(false, (char *)slots, directory);
  return slots;
}

static void save(Entry *slots) {
  move(true, (char *)slots, slots);
  free(slots);
}

#if EMPTY == 1
static bool isEmpty(Entry *entry) { return !entry->taken; }
static void clear(Entry *entry) { entry->taken = false; }
#elif EMPTY == 2
static bool isEmpty(Entry *entry) { return entry->kind == 'E'; }
static void clear(Entry *entry) { entry->kind = 'E'; }
#else
static bool isEmpty(Entry *entry) { return entry->fileName[0] == 0; }
static void clear(Entry *entry) { entry->fileName[0] = 0; }
#endif

static Entry describe(const char *name, char kind, size_t bytes) {
  Entry entry;
  strcpy(entry.fileName, name);
#if EMPTY == 1
  entry.taken = true;
#endif
  entry.kind = kind;
  entry.createdAt = 1790000000 + vcb->freeBlocks % 3;
  entry.bytes = bytes;
  entry.firstBlock = bytes ? allocate(blocksFor(bytes)) : 0;
  return entry;
}

static void add(Entry *parent, Entry *entry) {
  Entry *slots = load(parent), *slot = slots + 2;
  while (!isEmpty(slot)) slot++;
  *slot = *entry;
  save(slots);
}

static Entry makeDirectory(Entry *parent, const char *name) {
  int count = blocksFor(30 * sizeof(Entry)) * BLOCK / sizeof(Entry);
  Entry entry = describe(name, 'D', count * sizeof(Entry));
  Entry *slots = malloc(blocksFor(entry.bytes) * BLOCK);
  for (int at = 2; at < count; at++) clear(slots + at);
  slots[0] = entry;
  slots[1] = parent ? *parent : entry;
  strcpy(slots[0].fileName, ".");
  strcpy(slots[1].fileName, "..");
  save(slots);
  if (parent) add(parent, &entry);
  return entry;
}

/* Each file holds its name, over and over. */
static void copyIn(Entry *parent, const char *name, size_t bytes) {
  Entry entry = describe(name, 'F', bytes);
  char *text = malloc(blocksFor(bytes) * BLOCK + 1);
  for (size_t at = 0; at < bytes; at++) text[at] = name[at % strlen(name)];
  move(true, text, &entry);
  free(text);
  add(parent, &entry);
}

static void delete(Entry *parent, const char *name) {
  Entry *slots = load(parent), *slot = slots + 2;
  while (isEmpty(slot) || strcmp(slot->fileName, name) != 0) slot++;
  int count = BUG == 1 && slot->kind == 'D' ? 0 : blocksFor(slot->bytes);
  for (int block = slot->firstBlock, next; count > 0; count--, block = next) {
    next = after(block);
    mark(block, false);
    vcb->freeBlocks++;
  }
  clear(slot);
  save(slots);
}

static void writeHeader(void) {
  uint64_t words[] = {0x526F626572742042, BLOCKS * BLOCK, BLOCK, BLOCKS, 0, 0, 0x4220747265626F52};
  char *block = calloc(1, BLOCK);
  transfer(true, block, 1, BLOCKS - 1);
  strcpy(block, "CSC-415 - Operating Systems File System Partition Header\n\n");
  memcpy(block + 64, words, sizeof words);
  strcpy(block + 120, "Untitled\n\n");
  transfer(true, block, 1, -1);
  free(block);
}

int main(int argc, char **argv) {
  if (argc != 2 || !(volume = fopen(argv[1], "w+b"))) return 2;
  writeHeader();
  vcb = malloc(BLOCK);
  *vcb = (VolumeControl){0x746F792D6673, BLOCKS, BLOCK, calloc(SPACE_BLOCKS, BLOCK), 1, 0, BLOCKS};
  for (int block = 0; block <= SPACE_BLOCKS; block++, vcb->freeBlocks--) mark(block, true);
  Entry root = makeDirectory(NULL, "/");
  vcb->rootStart = root.firstBlock;
  saveSpace();

  Entry docs = makeDirectory(&root, "docs");
  Entry sub = makeDirectory(&docs, "sub");
  copyIn(&root, "first.txt", 1400);
  makeDirectory(&root, "old");
  copyIn(&root, "small.txt", 90);
  delete(&root, "first.txt");
  copyIn(&docs, "big.txt", 5000);
  copyIn(&docs, "empty.txt", 0);
  copyIn(&sub, "mid.txt", 1300);
  copyIn(&root, "gone.txt", 1100);
  delete(&root, "gone.txt");
  delete(&root, "old");
  if (BUG != 2) saveSpace();
  return fclose(volume);
}
