import { execFileSync } from "node:child_process";
import { chmod, link, rm, symlink } from "node:fs/promises";
import { join } from "node:path";
import { inFolder } from "../support/archives.ts";
import { writeFiles } from "../support/terraform.ts";
import { findTool, lacks, scratchFolder } from "../support/tools.ts";

export const LONG_PATH = `files/${"deep/".repeat(12)}${"n".repeat(90)}.txt`;
const VERSIONS = 'terraform {\n  required_version = ">= 1.0"\n}\n';

/** A module whose output shows that its files arrived, long and non-ASCII names included. */
export const SAMPLE = {
  "README.md": "# Sample\n",
  "main.tf": `variable "name" { default = "sample" }
module "child" { source = "./modules/child" }
output "all" {
  value = join(" ", [
    module.child.word,
    file("\${path.module}/${LONG_PATH}"),
    file("\${path.module}/files/café.txt"),
    file("\${path.module}/files/copy.txt"),
    filesha1("\${path.module}/versions.tf") == filesha1("\${path.module}/modules/child/versions.tf"),
  ])
}
`,
  "versions.tf": VERSIONS,
  "modules/child/main.tf": 'output "word" { value = "child" }\n',
  "modules/child/versions.tf": VERSIONS,
  "files/café.txt": "accent",
  "files/copy.txt": "long",
  [LONG_PATH]: "long",
  "run.sh": "#!/bin/sh\necho ran\n",
};

export function shell(folder: string, command: string) {
  const env = { PATH: process.env.PATH, HOME: folder, LC_ALL: "C.UTF-8" };
  return execFileSync("sh", ["-ec", command], { cwd: folder, env, maxBuffer: 1 << 26 });
}

/** The sample on disk as `vpc/`. With `links`, its two repeated files are links. */
export async function sampleOnDisk(links: boolean) {
  const folder = join(await writeFiles(await scratchFolder(), inFolder("vpc", SAMPLE)), "vpc");
  await chmod(join(folder, "run.sh"), 0o755);
  if (links) {
    await rm(join(folder, "modules/child/versions.tf"));
    await symlink("../../versions.tf", join(folder, "modules/child/versions.tf"));
    await rm(join(folder, "files/copy.txt"));
    await link(join(folder, LONG_PATH), join(folder, "files/copy.txt"));
  }
  return folder;
}

const isGnuTar = () => findTool("tar") !== undefined && shell(".", "tar --version").includes("GNU");
export const MISSING = {
  tar: lacks("GNU tar", isGnuTar()),
  bsdtar: lacks("bsdtar"),
  zip: lacks("zip"),
  git: lacks("git"),
};

const COMMIT =
  "git init -q; git add .; git -c user.name=Owner -c user.email=owner@example.com commit -qm One";

/** Commands that write an archive of the current folder. `clean` ones need no repair of their own. */
export const PACKERS = [
  { tool: "tar", clean: true, command: "tar -czf - ." },
  { tool: "tar", clean: true, command: "tar --format=posix -czf - *" },
  { tool: "tar", clean: false, command: "tar -cf - ." },
  { tool: "tar", clean: false, command: "tar -czf - -C .. vpc" },
  { tool: "bsdtar", clean: true, command: "bsdtar -czf - ." },
  { tool: "bsdtar", clean: false, command: "bsdtar --format=zip -cf ../a.zip .; cat ../a.zip" },
  { tool: "zip", clean: false, command: "zip -qry ../a.zip .; cat ../a.zip" },
  { tool: "zip", clean: false, command: "cd ..; zip -qr - vpc | cat" },
  { tool: "git", clean: true, command: `${COMMIT}; git archive --format=tar.gz HEAD` },
  { tool: "git", clean: false, command: `${COMMIT}; git archive --format=zip --prefix=v1/ HEAD` },
].filter(({ tool }) => !MISSING[tool]);
