import {
  type Area,
  type Details,
  type Environment,
  type FileSystem,
  LostAndFound,
  type Traits,
  offsetOf,
  recordArea,
} from '../../parts/index.js';
import { checkBoot, findMountMark } from './check-boot.js';
import { FatDirectories } from './directories.js';
import { arithmeticOf, bootRecordOf } from './geometry.js';
import { hasInfo, syncInfo } from './info.js';
import { checkLabel, readLabel } from './label.js';
import { rescueChains } from './lost-chains.js';
import { checkMirrors } from './mirrors.js';
import { LONGEST_NAME, foldName, nameProblem } from './names.js';
import { FatNodes } from './nodes.js';
import { FatPacker } from './packer.js';
import { EXTENDED_SIGNATURE, FS_INFO, formatSerial } from './records.js';
import { takeEmptyCluster } from './slots.js';
import { tablesOf } from './table.js';
import { type FatVolume, ROOT } from './volume.js';

const TRAITS: Traits = {
  types: ['file', 'dir'],
  hardLinks: false,
  maxFileSize: 2 ** 32 - 1,
  maxNameLength: LONGEST_NAME,
  nameUnit: 'characters',
  nameProblem,
  foldName,
};

export function assemble(
  volume: FatVolume,
  environment: Environment,
  readOnly?: string,
): FileSystem {
  const { disk, grid, space, geometry, table } = volume;
  const type = `fat${geometry.width}`;
  const nodes = new FatNodes(volume);
  const directories = new FatDirectories(volume);
  const fs: FileSystem = {
    type,
    traits: { ...TRAITS, readOnly, partitionTypes: { mbr: type, gpt: 'esp' } },
    disk,
    geometry: grid,
    space,
    root: ROOT,
    nodes,
    directories,
    areas: (isHasty = false) => [...reservedAreas(volume), ...tableAreas(volume, isHasty)],
    check: {
      node: (node, place, report, clusters) => nodes.check(node, place, report, clusters),
      volume(report) {
        checkBoot(volume, report);
        checkMirrors(volume, nodes, report);
        checkLabel(volume, () => environment.now(), report);
      },
      // FAT12 has no flag of its own, and is small enough to check.
      isClean: () => table.cleanBit !== 0 && findMountMark(volume) === undefined,
    },
    repair: {
      rescue(leaked) {
        const lostAndFound = new LostAndFound(fs, environment);
        rescueChains(volume, directories, lostAndFound, environment.now(), leaked);
      },
      resetRoot: () => volume.setFirst(ROOT, takeEmptyCluster(volume)),
    },
    describe: {
      details: () => factsOf(volume),
      arithmetic: () => arithmeticOf(geometry),
    },
    change: {
      end() {
        syncInfo(volume);
        table.mirror();
      },
    },
    bulk: {
      packer: new FatPacker(volume, directories),
      plainFileAt: (node) => nodes.plainFileAt(node),
    },
  };
  return fs;
}

/** The sectors before the first FAT, with no gap. */
function reservedAreas({ disk, geometry, infoOffset, backupOffset }: FatVolume): Area[] {
  const { sectorSize, fatOffset } = geometry;
  const boot = bootRecordOf(geometry);
  const known = [recordArea('boot', 'boot sector', 0, boot, sectorSize)];
  const info = (label: string, offset: number): Area =>
    recordArea('superblock', label, offset, FS_INFO, sectorSize);
  if (infoOffset !== undefined) known.push(info('FSInfo', infoOffset));
  if (backupOffset !== undefined) {
    known.push({
      ...recordArea('boot', 'backup boot sector', backupOffset, boot, sectorSize),
      isCopy: true,
    });
    const second = backupOffset + (infoOffset ?? fatOffset);
    if (second < fatOffset && hasInfo(disk.view(second, FS_INFO.size))) {
      known.push({ ...info('backup FSInfo', second), isCopy: true });
    }
  }
  known.sort((a, b) => a.offset - b.offset);
  return known.flatMap((area, index): Area[] => {
    const offset = area.offset + area.length;
    const length = (known[index + 1]?.offset ?? fatOffset) - offset;
    return length > 0
      ? [area, { kind: 'reserved', label: 'reserved sectors', offset, length }]
      : [area];
  });
}

/** The FATs, a fixed root, and the clusters that the FAT keeps out of use. */
function tableAreas({ disk, grid, geometry, table }: FatVolume, isHasty: boolean): Area[] {
  const { rootOffset, dataOffset, fatSize } = geometry;
  const fats = tablesOf(disk, geometry).map((each): Area => ({
    kind: 'fat',
    label: `FAT ${each.copy + 1}`,
    offset: each.offsetOf(0),
    length: fatSize,
    shape: each.shape(),
    isCopy: each.copy !== table.copy,
  }));
  const root: Area = {
    kind: 'directory',
    label: 'root directory',
    offset: rootOffset,
    length: dataOffset - rootOffset,
  };
  const bad = (isHasty ? [] : table.badExtents()).map(({ start, count }): Area => ({
    kind: 'reserved',
    label: 'bad clusters',
    offset: offsetOf(grid, start),
    length: count * grid.blockSize,
  }));
  return [...fats, ...(root.length > 0 ? [root] : []), ...bad];
}

function factsOf(volume: FatVolume): Details {
  const { disk, geometry } = volume;
  const { BS_BootSig, BS_VolID, BS_OEMName } = bootRecordOf(geometry).fields;
  const hasSerial = BS_BootSig.read(disk, 0) === EXTENDED_SIGNATURE;
  return {
    label: readLabel(volume),
    ...(hasSerial && { serial: formatSerial(BS_VolID.read(disk, 0)) }),
    oemName: BS_OEMName.read(disk, 0),
    sectorSize: geometry.sectorSize,
    sectors: geometry.totalSectors,
    reservedSectors: geometry.reservedSectors,
    fats: geometry.fatCount,
    sectorsPerFat: geometry.fatSectors,
    ...(geometry.rootSlots > 0 && { rootEntries: geometry.rootSlots }),
    clean: findMountMark(volume) === undefined,
  };
}
