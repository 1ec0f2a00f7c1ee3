import { DATA_FOLDER_MARKER } from "../core/data-folder.ts";
import { ModuleRefusal } from "../core/errors.ts";
import { LIMITS } from "../core/limits.ts";
import { neverPacked } from "./litter.ts";
import { isAbsolute } from "./paths.ts";
import { quote, tooManyEntries } from "./refusals.ts";

/** As many as Linux follows in one path. */
const MOST_LINK_HOPS = 40;

export interface Folder {
  kind: "folder";
  parent: Folder | undefined;
  children: Map<string, TreeNode>;
}

export interface TreeFile {
  kind: "file";
  size: number;
  executable: boolean;
  sha256: string;
}

export type Leaf =
  | TreeFile
  | { kind: "symlink"; target: string }
  | { kind: "broken-hardlink"; target: string }
  | { kind: "special" };

export type TreeNode = Folder | Leaf;

/** What unpacking the archive would put on a disk. */
export class Tree {
  readonly root: Folder = { kind: "folder", parent: undefined, children: new Map() };
  #folders = 0;

  addFolder(names: readonly string[]): Folder {
    let folder = this.root;
    for (const [depth, name] of names.entries()) {
      let child = folder.children.get(name);
      if (!child) {
        // A path implies its folders, so they can far outnumber the entries.
        if (++this.#folders > LIMITS.entries) throw tooManyEntries(names.join("/"));
        child = { kind: "folder", parent: folder, children: new Map() };
        folder.children.set(name, child);
      }
      if (child.kind !== "folder") throw conflict(names.slice(0, depth + 1), child);
      folder = child;
    }
    return folder;
  }

  /** Returns the leaf that had the same path, if any: the last one wins, as it does in tar. */
  addLeaf(names: readonly string[], leaf: Leaf): Leaf | undefined {
    const name = names.at(-1);
    const folder = this.addFolder(names.slice(0, -1));
    const earlier = name === undefined ? this.root : folder.children.get(name);
    if (name === undefined || earlier?.kind === "folder") throw conflict(names, leaf);
    folder.children.set(name, leaf);
    return earlier;
  }

  /** Follows no links. */
  find(names: readonly string[]): TreeNode | undefined {
    let node: TreeNode | undefined = this.root;
    for (const name of names) node = node?.kind === "folder" ? node.children.get(name) : undefined;
    return node;
  }
}

function conflict(names: readonly string[], leaf: Leaf): ModuleRefusal {
  const other = leaf.kind === "symlink" ? "link" : "file";
  return new ModuleRefusal(
    `The archive holds ${quote(names.join("/") || ".")} both as a ${other} and as a folder.`,
  );
}

/** A local registry's data folder is litter under any name, since it holds secrets. */
export function isDataFolder(node: TreeNode): boolean {
  return node.kind === "folder" && node.children.has(DATA_FOLDER_MARKER);
}

export type Unresolved = "outside" | "dangling" | "circular" | "left-out";

/** Follows a path from a folder as a file system would, but never above `top` or into litter. */
export function resolve(top: Folder, from: Folder, path: string): TreeFile | Folder | Unresolved {
  if (isAbsolute(path)) return "outside";
  const pending = path.split("/").reverse();
  let node: TreeFile | Folder = from;
  let hops = 0;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (node.kind !== "folder") return "dangling";
    if (name === "" || name === ".") continue;
    if (name === ".." && node === top) return "outside";
    const next: TreeNode | undefined = name === ".." ? node.parent : node.children.get(name);
    if (!next) return "dangling";
    if (neverPacked(name) || isDataFolder(next)) return "left-out";
    if (next.kind === "symlink") {
      if (++hops > MOST_LINK_HOPS) return "circular";
      if (isAbsolute(next.target)) return "outside";
      pending.push(...next.target.split("/").reverse());
    } else if (next.kind === "file" || next.kind === "folder") {
      node = next;
    } else {
      return "left-out";
    }
  }
  return node;
}
