const MB = 1024 * 1024;

/** Far above real use, and checked before the costly work that they guard. */
export const LIMITS = {
  fileBytes: 20 * MB,
  /** YAML is read some fifty times more slowly than JSON. */
  yamlBytes: 2 * MB,
  /** All the KML files of one KMZ together. */
  unpackedBytes: 20 * MB,
  archiveEntries: 10_000,
  nesting: 64,
  xmlElements: 500_000,
  tableRows: 200_000,
  tableColumns: 1_000,
  linePoints: 100_000,
  /** Between two neighbouring points of a line. */
  segmentM: 1_000_000,
  zones: 50_000,
  /** In a file that a user drew, and among all the zones within the drones' range. */
  zoneCorners: 20_000,
  /** In one folder of terrain, with its subfolders. */
  terrainFolderEntries: 200_000,
  /** Each must be opened to learn where it lies. */
  terrainTiffs: 5_000,
  /** One strip or tile of a GeoTIFF, unpacked, and its tags. */
  terrainBlockBytes: 64 * MB,
  /** Of one source, within a job's window. */
  terrainPosts: 400_000_000,
  /** The line and the pads, from west to east or from south to north. */
  terrainSpanM: 100_000,
  instanceDrones: 20_000,
} as const;

export function megabytes(bytes: number): string {
  return `${bytes / MB} MB`;
}
