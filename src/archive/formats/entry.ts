/** An entry as a tar or a zip states it. Nothing in it is checked yet. */
export interface EntryHeader {
  name: string;
  /** "special" is a device, a pipe or anything else that cannot be part of a module. */
  kind: "file" | "folder" | "symlink" | "hardlink" | "special";
  size: number;
  mode: number;
  /** Where a link points. */
  target: string;
  /** False when Terraform might read the entry differently, or not at all. */
  ordinary: boolean;
}

export interface Entry extends EntryHeader {
  /** Exactly `size` bytes. It can be read until the next entry is asked for, or left unread. */
  body: AsyncIterable<Uint8Array>;
}

/** Starts a pass over an archive. Every pass yields the same entries in the same order. */
export type Entries = () => AsyncIterable<Entry>;
