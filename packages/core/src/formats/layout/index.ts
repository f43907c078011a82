export { layoutFormat, parseLayout } from './format.js';
export type {
  DirectoriesLayout,
  ExtentLayout,
  FatLayout,
  FieldLayout,
  FreeLayout,
  Layout,
  MappingLayout,
  RecordLayout,
  RegionLayout,
  Test,
  VolumeLayout,
} from './layout.js';
