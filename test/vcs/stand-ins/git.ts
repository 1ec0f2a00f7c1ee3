import { execFileSync } from "node:child_process";
import { scratchFolder } from "../../support/tools.ts";

/** A file's text, or a link, an executable or a git submodule. */
type Entry = string | { link: string } | { executable: string } | { submodule: true };
export type Files = Record<string, Entry>;

export interface GitTag {
  name: string;
  /** The tag object of an annotated tag; otherwise the commit. */
  object: string;
  commit: string;
}

const AUTHOR = "Owner <owner@example.com> 1700000000 +0000";
const env = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_COMMITTER_NAME: "Owner",
  GIT_COMMITTER_EMAIL: "owner@example.com",
};

const data = (text: string) => `data ${Buffer.byteLength(text)}\n${text}\n`;

function change([path, entry]: [string, Entry]) {
  if (typeof entry === "string") return `M 100644 inline ${path}\n${data(entry)}`;
  if ("link" in entry) return `M 120000 inline ${path}\n${data(entry.link)}`;
  if ("executable" in entry) return `M 100755 inline ${path}\n${data(entry.executable)}`;
  return `M 160000 ${"1".repeat(40)} ${path}\n`;
}

/** A real, bare git repository. */
export async function gitRepository() {
  const cwd = await scratchFolder();
  const run = (args: string[], input?: string) =>
    execFileSync("git", args, { cwd, env, input, stdio: "pipe", maxBuffer: 1 << 26 });
  const git = (...args: string[]) => run(args).toString().trim();
  const archives = new Map<string, Buffer>();
  git("init", "--bare", "--initial-branch=main", "--template=");

  const holds = (name: string, type: string) =>
    run(["cat-file", "--batch-check=%(objecttype)"], `${name}\n`).toString().trim() === type;

  return {
    git,
    /** Makes a commit of exactly these files the head of main, and returns its id. */
    commit(files: Files) {
      const changes = Object.entries(files).map(change).join("");
      const script = `commit refs/heads/main\ncommitter ${AUTHOR}\n${data("Release")}${changes}`;
      run(["fast-import", "--force", "--quiet"], script);
      return git("rev-parse", "main");
    },
    /** Many lightweight tags on the head of main, in one process. */
    tagAll(names: string[]) {
      const head = git("rev-parse", "main");
      run(["update-ref", "--stdin"], names.map((n) => `update refs/tags/${n} ${head}\n`).join(""));
      git("pack-refs", "--all");
    },
    tags(): GitTag[] {
      const format = "--format=%(refname:strip=2) %(objectname) %(*objectname)";
      const lines = git("for-each-ref", format, "refs/tags").split("\n").filter(Boolean);
      return lines.map((line) => {
        const [name = "", object = "", peeled] = line.split(" ");
        return { name, object, commit: peeled || object };
      });
    },
    hasFile: (commit: string, path: string) => holds(`${commit}:${path}`, "blob"),
    /** Undefined unless `commit` is a commit's id: a tag object's will not do. */
    archive(commit: string, format: "tar.gz" | "zip", topFolder = "") {
      const prefix = `--prefix=${topFolder && `${topFolder}/`}`;
      const key = commit + format + prefix;
      if (!archives.has(key) && holds(commit, "commit")) {
        archives.set(key, run(["archive", `--format=${format}`, prefix, commit]));
      }
      return archives.get(key);
    },
  };
}

export type GitRepository = Awaited<ReturnType<typeof gitRepository>>;
