/* Opens a volume, and puts its parts together for the engines. */
import {
  type Area,
  type Details,
  type Disk,
  type Environment,
  type FileSystem,
  FsError,
  type Report,
  type Traits,
  offsetOf,
  plural,
} from '../../parts/index.js';
import { type Boot, doubtAbout, findBoot } from './boot-recovery.js';
import {
  BOOT_16,
  BOOT_32,
  BOOT_SIZE,
  type FatGeometry,
  MAX_CLUSTERS,
  SLOT_SIZE,
  decodeGeometry,
  formatSerial,
  markedFats,
  onlyFatOf,
  relativeOf,
} from './boot-sector.js';
import { LostChains, checkMirrors } from './chain-recovery.js';
import { FatBatchWriter, FatDirectories } from './directory.js';
import { MAX_FILE_SIZE, SHORT_ENTRY } from './entry.js';
import { checkLabel, readLabel } from './label.js';
import { LONG_ENTRY } from './long-names.js';
import { MAX_NAME_LENGTH, foldName, nameProblem } from './names.js';
import { FatNodes } from './nodes.js';
import { FS_INFO, checkBoot, findMountMark, reservedAreas, syncInfo } from './reserved-region.js';
import { takeEmptyCluster } from './slots.js';
import { tablesOf } from './table.js';
import { FatVolume, ROOT } from './volume.js';

const TRAITS: Traits = {
  types: ['file', 'dir'],
  hardLinks: false,
  maxFileSize: MAX_FILE_SIZE,
  maxNameLength: MAX_NAME_LENGTH,
  nameUnit: 'characters',
  nameProblem,
  foldName,
};

function assemble(volume: FatVolume, environment: Environment, readOnly?: string): FileSystem {
  const { disk, space, geometry, table } = volume;
  const type = `fat${geometry.width}`;
  const nodes = new FatNodes(volume);
  const directories = new FatDirectories(volume);
  return {
    type,
    traits: { ...TRAITS, readOnly, partitionTypes: { mbr: type, gpt: 'esp' } },
    disk,
    geometry,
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
      lostIn: (leaked) => new LostChains(volume, directories, leaked, environment.now()),
      linksBlocks: true,
      resetRoot: () => volume.setFirst(ROOT, takeEmptyCluster(volume)),
    },
    describe: {
      details: () => detailsOf(volume),
      arithmetic: () => arithmeticOf(geometry),
    },
    change: {
      end() {
        syncInfo(volume);
        table.mirror();
      },
    },
    bulk: {
      batchWriter: new FatBatchWriter(volume, directories),
      plainFileAt: (node) => nodes.plainFileAt(node),
    },
  };
}

/** The FATs, a fixed root, and the clusters that the FAT keeps out of use. */
function tableAreas({ disk, geometry, table }: FatVolume, isHasty: boolean): Area[] {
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
    offset: offsetOf(geometry, start),
    length: count * geometry.blockSize,
  }));
  return [...fats, ...(root.length > 0 ? [root] : []), ...bad];
}

function detailsOf(volume: FatVolume): Details {
  const { disk, geometry } = volume;
  const { BS_VolID, BS_OEMName } = volume.bootFields;
  return {
    label: readLabel(volume),
    ...(volume.isExtended && { serial: formatSerial(BS_VolID.read(disk, 0)) }),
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

function arithmeticOf(geometry: FatGeometry): string[] {
  const { width, sectorSize, clusterSectors, clusters, rootSlots, totalSectors } = geometry;
  const rootSector = geometry.rootOffset / sectorSize;
  const dataSector = geometry.dataOffset / sectorSize;
  return [
    `A cluster is ${clusterSectors} × ${sectorSize} = ${geometry.blockSize} bytes.`,
    `The FATs end at sector ${geometry.reservedSectors} + ${geometry.fatCount} × ${geometry.fatSectors} = ${rootSector}.`,
    rootSlots > 0
      ? `The root takes ceil(${rootSlots} × ${SLOT_SIZE} / ${sectorSize}) = ${plural(dataSector - rootSector, 'sector')}, so cluster 2 starts at sector ${dataSector}.`
      : `The root is a chain like any other directory, so cluster 2 starts at sector ${dataSector}.`,
    `There are floor((${totalSectors} - ${dataSector}) / ${clusterSectors}) = ${plural(clusters, 'cluster')}.`,
    `FAT12 has up to ${MAX_CLUSTERS[12]} clusters, FAT16 up to ${MAX_CLUSTERS[16]} and FAT32 more; this volume is FAT${width}.`,
  ];
}

function requireBoot(disk: Disk): Boot {
  const relative = relativeOf(disk);
  if (relative) {
    throw new FsError(
      'EFORMAT',
      `the volume is ${relative}; only FAT12, FAT16 and FAT32 are supported`,
    );
  }
  const boot = findBoot(disk);
  if (!boot) {
    const cause = decodeGeometry(disk.view(0, BOOT_SIZE)) as string;
    throw new FsError('EFORMAT', `the FAT boot sector cannot be used: ${cause}`, { offset: 0 });
  }
  const { fatOffset, rootOffset } = boot.geometry;
  if (rootOffset > disk.size) {
    throw new FsError('EFORMAT', `the image ends at byte ${disk.size}, before its FATs do`);
  }
  if (!boot.signs.someFat && !boot.signs.rootEntry) {
    const message = 'neither a FAT nor a root directory lies where the boot sector says';
    throw new FsError('EFORMAT', message, { offset: fatOffset });
  }
  return boot;
}

export function open(disk: Disk, environment: Environment, report: Report): FileSystem {
  const boot = requireBoot(disk);
  const { bytes, geometry, standIn } = boot;
  if (standIn) {
    const restore = (): void => disk.write(0, bytes);
    restore();
    report('geometry-invalid', `the boot sector does not fit the volume, but ${standIn} does`, {
      offset: 0,
      repair: 'Put that one in its place',
      fix: restore,
    });
  }
  const doubt = doubtAbout(boot);
  if (doubt) report('geometry-invalid', doubt, { offset: 0 });
  // The first FAT, unless the boot sector names another or only another starts as a FAT does.
  const copy = onlyFatOf(geometry, bytes) ?? markedFats(disk, geometry)[0] ?? 0;
  return assemble(new FatVolume(disk, geometry, copy), environment, doubt);
}

export const records = [BOOT_16, BOOT_32, FS_INFO, SHORT_ENTRY, LONG_ENTRY];

export { maker } from './maker.js';
