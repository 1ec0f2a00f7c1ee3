/** Marks a local server's data folder, whatever its name: it holds secrets and is never packed. */
export const DATA_FOLDER_MARKER = ".moraine-data";
