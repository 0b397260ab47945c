/** Where a lab's own catalogue is kept. It holds for the whole process, and goes with each call to another thread. */

export const DEFAULT_DATA_DIR = "rigscope-data";

let folders = [DEFAULT_DATA_DIR];

/** The data folder, where specimens are saved, and then any others that are read. */
export const catalogueFolders = () => folders;

export function setCatalogueFolders(given: string[]): void {
  folders = given;
}
