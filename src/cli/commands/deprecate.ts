import type { Command } from "commander";
import * as z from "zod";
import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import { addressArgument, versionArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { changeLifeCycle, type Notice } from "../client/management-api.ts";
import { notice, readPath } from "../client/read-api.ts";
import { route } from "../client/registry.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { print } from "../output/print.ts";

type NoticeOptions = CommonOptions & Notice & { undo?: boolean };

export function addDeprecationCommands(program: Command): void {
  const commands = [
    registryCommand(
      program,
      "deprecate",
      "flag a version as one to move away from; it still installs",
      'moraine deprecate acme/vpc/aws 1.4.0 --reason "Use 2.x"',
    ).action(deprecate),
    registryCommand(
      program,
      "revoke",
      "stop a version from being installed, and keep its record",
      'moraine revoke acme/vpc/aws 1.4.1 --reason "Opens port 22 to everyone"',
    ).action(revoke),
  ];
  for (const command of commands) {
    command
      .argument("<module>", "ORG/NAME/PROVIDER", addressArgument)
      .argument("<version>", "the version", versionArgument)
      .option("--reason <text>", "what users are told")
      .option("--link <url>", "where they can read more")
      .option("--undo", "take it back");
  }
}

async function deprecate(
  address: ModuleAddress,
  version: string,
  options: NoticeOptions,
): Promise<void> {
  const registry = await connect(options);
  const deprecated = !options.undo;
  await changeLifeCycle(registry, address, version, { deprecation: deprecated ? options : null });
  const module = formatAddress(address);
  print(options, { module, version, deprecated }, [
    deprecated
      ? `Deprecated ${module} ${version}.`
      : `${module} ${version} is no longer deprecated.`,
  ]);
}

async function revoke(
  address: ModuleAddress,
  version: string,
  options: NoticeOptions,
): Promise<void> {
  const registry = await connect(options);
  const revoked = !options.undo;
  const current = await registry.get(
    readPath(address) + route`/${version}`,
    z.object({ deprecation: notice.nullish() }),
  );
  await changeLifeCycle(registry, address, version, {
    // The API revokes only a version that is deprecated too.
    deprecation: revoked && !current.deprecation ? options : undefined,
    revocation: revoked ? options : null,
  });
  const module = formatAddress(address);
  print(options, { module, version, revoked }, [
    revoked ? `Revoked ${module} ${version}.` : `${module} ${version} is no longer revoked.`,
  ]);
}
