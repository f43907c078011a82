import { formatOf } from './layouts.js';

/**
 * What `formatVolume` takes, for a small volume of each format and variant. One line here joins
 * the model, power-cut, fuzz and explain tests.
 */
export const GEOMETRIES = [
  { name: 'inode', type: 'inode', blockSize: 1024, inodeCount: 60 },
  {
    name: 'inode, 47-byte i-nodes',
    type: 'inode',
    blockSize: 3072,
    inodeCount: 40,
    options: { 'inode-size': '47' },
  },
  { name: 'contig', type: 'contig', size: 500_000 },
  { name: 'contig, 4 KiB blocks', type: 'contig', size: 2_000_000, blockSize: 4096 },
  { name: 'chain', type: 'chain', size: 300_000 },
  { name: 'chain, absolute', type: 'chain', size: 300_000, options: { variant: 'absolute' } },
  { name: 'sfs', type: 'sfs' },
  { name: 'flat', type: 'flat' },
  { name: 'xv6', type: 'xv6', size: 600 * 1024, inodeCount: 60 },
  { name: 'xv6, x86', type: 'xv6', inodeCount: 60, options: { variant: 'x86' } },
  { name: 'xv6, old', type: 'xv6', inodeCount: 60, options: { variant: 'old' } },
  {
    name: 'xv6, double indirect',
    type: 'xv6',
    size: 1 << 20,
    inodeCount: 60,
    options: { variant: 'x86', 'double-indirect': 'yes' },
  },
  { name: 'minix', type: 'minix', size: 600 * 1024, inodeCount: 60 },
  {
    name: 'minix, 14-byte names',
    type: 'minix',
    size: 360 * 1024,
    inodeCount: 60,
    options: { 'name-length': '14' },
  },
  { name: 'fat12', type: 'fat12', size: 1440 * 1024 },
  { name: 'ext2', type: 'ext2', size: 1 << 20, blockSize: 1024, inodeCount: 64 },
  {
    name: 'ext2, revision 0 in three groups',
    type: 'ext2',
    size: 700 * 1024,
    inodeCount: 48,
    options: { revision: '0', 'blocks-per-group': '256' },
  },
  {
    name: 'layout with a free chain',
    format: formatOf('images/layouts/fat-chain.json'),
    size: 300_000,
  },
  {
    name: 'layout with i-nodes',
    format: formatOf('images/layouts/unix.json'),
    size: 500_000,
    inodeCount: 60,
  },
];
