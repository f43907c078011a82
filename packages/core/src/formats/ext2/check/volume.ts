import { type Report, expectField, isZero, u32 } from '../../../parts/index.js';
import type { Digest } from '../digest.js';
import { COMPAT, featuresOf } from '../features.js';
import type { Ext2 } from '../file-system.js';
import { SMALL_INODE, USUAL_EXTRA_SIZE } from '../inode.js';
import { STATE, SUPERBLOCK, SUPERBLOCK_OFFSET } from '../superblock.js';
import { checkLostAndFound } from './directory.js';
import { checkBackups, checkGroups } from './groups.js';
import { checkReservedNodes } from './reserved.js';
import { checkOrphanList, takeCensus } from './table.js';
import { checkAttributeBlock } from './xattr.js';

const FIELDS = SUPERBLOCK.fields;

export function checkVolume(fs: Ext2, digest: Digest, report: Report): void {
  checkSettings(fs, report);
  checkFeatures(fs, report);
  checkReservedNodes(fs, report);
  const { directories, sharers } = takeCensus(fs, digest, checkOrphanList(fs, report), report);
  for (const [block, nodes] of sharers) checkAttributeBlock(fs, block, nodes, report);
  checkLostAndFound(fs, report);
  checkGroups(fs, directories, report);
  checkBackups(fs, report);
  checkState(fs, report);
}

/** The superblock's fields that locate nothing. */
function checkSettings({ disk, geometry, superblockOffset: base }: Ext2, report: Report): void {
  const { superblock, end, nodeSize } = geometry;
  if (superblock.s_r_blocks_count > end / 2) {
    const place = { store: disk, base, field: FIELDS.s_r_blocks_count };
    expectField(report, 'geometry-invalid', place, 0, `the volume has ${end} blocks`);
  }
  for (const field of nodeSize > SMALL_INODE.size
    ? [FIELDS.s_min_extra_isize, FIELDS.s_want_extra_isize]
    : []) {
    const extra = field.read(disk, base);
    if (extra % u32.size === 0 && SMALL_INODE.size + extra <= nodeSize) continue;
    const because = `an i-node has ${nodeSize} bytes`;
    expectField(
      report,
      'geometry-invalid',
      { store: disk, base, field },
      USUAL_EXTRA_SIZE,
      because,
    );
  }
}

/** Fields that a feature calls for, and features that the revision does. */
function checkFeatures({ disk, geometry, superblockOffset }: Ext2, report: Report): void {
  const { superblock } = geometry;
  const mend = (message: string, at: keyof typeof FIELDS, values: Partial<typeof superblock>) => {
    report('geometry-invalid', message, {
      offset: superblockOffset + FIELDS[at].offset,
      fix: () => SUPERBLOCK.write(disk, SUPERBLOCK_OFFSET, values),
    });
  };
  if (superblock.s_rev_level === 0 && featuresOf(superblock).length > 0) {
    mend('the volume has features, which revision 0 cannot', 's_rev_level', {
      s_rev_level: 1,
      s_first_ino: geometry.firstOrdinary,
      s_inode_size: geometry.nodeSize,
    });
  }
  const { s_reserved_gdt_blocks, s_journal_inum, s_journal_dev, s_journal_uuid } = superblock;
  if (s_reserved_gdt_blocks > 0 && !geometry.has('resize_inode')) {
    const message = `s_reserved_gdt_blocks is ${s_reserved_gdt_blocks} without the resize_inode feature`;
    mend(message, 's_reserved_gdt_blocks', {
      s_feature_compat: superblock.s_feature_compat | COMPAT.resize_inode,
    });
  }
  const namesJournal = s_journal_inum !== 0 || s_journal_dev !== 0 || !isZero(s_journal_uuid);
  if (namesJournal && !geometry.has('has_journal')) {
    mend('the superblock names a journal without the has_journal feature', 's_journal_inum', {
      s_journal_inum: 0,
      s_journal_dev: 0,
      s_journal_uuid: new Uint8Array(s_journal_uuid.length),
    });
  }
}

function checkState({ disk, geometry, superblockOffset }: Ext2, report: Report): void {
  const state = geometry.superblock.s_state & (STATE.clean | STATE.errors);
  if (state === STATE.clean) return;
  const fault =
    state & STATE.errors ? 'the kernel found errors in it' : 'it was not unmounted cleanly';
  report('not-unmounted', `the superblock says that ${fault}`, {
    severity: 'warning',
    offset: superblockOffset + FIELDS.s_state.offset,
    fix: () => FIELDS.s_state.write(disk, SUPERBLOCK_OFFSET, STATE.clean),
  });
}
