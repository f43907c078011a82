/* A small file system of the kind that a CSC-415 team builds: a bitmap and contiguous files. */
#ifndef MYFS_H
#define MYFS_H

#include <stdint.h>
#include <time.h>

#define SIGNATURE 0x5346594D
#define MAX_NAME 31
#define DIR_ENTRIES 20

typedef struct {
  uint64_t signature;
  int blockSize;
  int totalBlocks;
  int freeBlocks;
  int bitmapStart;
  int rootStart;
} VCB;

typedef struct {
  char name[MAX_NAME + 1]; /* empty in a free slot */
  char isDirectory;
  int location;
  uint64_t size;
  time_t created;
  time_t modified;
} DirEntry;

#endif
