import { createHash, randomBytes } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/core/time.ts";
import { tarGz, unpack } from "../support/archives.ts";
import { errorOf, modulePath } from "../support/client.ts";
import { startRegistry } from "../support/registry.ts";

const { admin, anonymous, inside, runSchedule } = await startRegistry();
await admin.createOrganization("acme");

const contentOf = (version: string) => ({ "main.tf": `# ${version}\n` });
const stateOf = async (name: string, version: string) =>
  (await admin.get(`${modulePath(`acme/${name}/aws`)}/version?module_version=${version}`)).body.data
    ?.attributes;
const nextMessage = () => vi.waitUntil(async () => (await inside.takeHeld()).at(0), 20_000);

/** Lets the object's alarm come due, and runs it. */
async function passAlarm(name: string, after = 30 * SECOND) {
  await inside.advanceClock(after);
  return inside.fireAlarm(`acme/${name}`);
}

/** What a CI job does: it starts over after any failure, and stops once the version is listed. */
async function publishWithRetries(name: string, version: string, content = contentOf(version)) {
  const address = `acme/${name}/aws`;
  for (let tries = 0; tries < 3; tries++) {
    await admin.createModule(address);
    const created = await admin.createVersion(address, version);
    if (created.status === 201) {
      const { status } = await admin.upload(created.body.data.links.upload, content);
      if (status === 200) return;
      expect(status).toBeGreaterThanOrEqual(500);
    } else if (created.status === 422) {
      return vi.waitFor(
        async () => expect(await admin.versions(address)).toContain(version),
        20_000,
      );
    }
  }
  throw new Error(`${address} ${version} could not be published.`);
}

/** Every listed version downloads with its checksum and content, and nothing is unfinished. */
async function expectWhole(name: string, versions: string[]) {
  const address = `acme/${name}/aws`;
  expect(await admin.versions(address)).toEqual(versions);
  for (const version of versions) {
    const link = await admin.archiveLink(address, version);
    const { bytes } = await anonymous.get(link);
    expect(link).toContain(`sha256:${createHash("sha256").update(bytes).digest("hex")}`);
    expect(await unpack(bytes)).toMatchObject(contentOf(version));
  }
  const found = await admin.get(`/v1/modules/search?q="${name}"`);
  expect(found.body.modules.map(({ version }) => version)).toEqual(versions.slice(-1));
  expect(
    await inside.sql(
      "SELECT version, status FROM versions WHERE status IN ('pending', 'reg_ingressing')",
    ),
  ).toEqual([]);
}

/** Runs the sweep over 33 days, after which R2 must hold the live versions' content and no more. */
async function expectSweptClean() {
  for (const days of [2, 31]) {
    await inside.advanceClock(days * DAY);
    await runSchedule();
  }
  const live = await inside.sql("SELECT content_id FROM versions WHERE status = 'ok'");
  const expected = live.flatMap(({ content_id }) =>
    ["archive.tar.gz", "files.json", "interface.json"].map(
      (file) => `content/${content_id}/${file}`,
    ),
  );
  expect(await inside.objectKeys()).toEqual(expected.sort());
}

/** Fails the first storage call of `act`, then on a fresh module the second, until none is left. */
async function failEachCall(
  label: string,
  when: "before" | "after",
  scenario: (name: string, arm: () => Promise<unknown>) => Promise<string[]>,
  matching = "",
) {
  for (let skip = 0; ; skip++) {
    const name = `${label}${when}${skip}`;
    // Download counts are flushed on a timer of their own.
    const fault = { skip, when, matching: `^(?!.*version_downloads).*${matching}` };
    const versions = await scenario(name, () => inside.planFault(fault));
    const injected = await inside.planFault();
    await expectWhole(name, versions);
    if (injected === 0) return skip;
  }
}

/** Stands in for the passing of time while `work` waits for a message that may have been lost. */
async function withAlarms<T>(name: string, work: Promise<T>) {
  const timer = setInterval(() => passAlarm(name), 1000);
  return work.finally(() => clearInterval(timer));
}

describe.each(["before", "after"] as const)(
  "each storage call fails in turn, %s it takes effect",
  (when) => {
    test("while publishing", async () => {
      const calls = await failEachCall("publish", when, async (name, arm) => {
        await admin.publish(`acme/${name}/aws`, "1.0.0", contentOf("1.0.0"));
        await arm();
        await withAlarms(name, publishWithRetries(name, "1.1.0"));
        return ["1.0.0", "1.1.0"];
      });
      expect(calls).toBeGreaterThan(25);
      await expectSweptClean();
    });

    test("while creating a module", async () => {
      const calls = await failEachCall("create", when, async (name, arm) => {
        await arm();
        const create = async () => (await admin.createModule(`acme/${name}/aws`)).status;
        const first = await create();
        if (first !== 201)
          expect([first, await create()]).toEqual([500, expect.toBeOneOf([201, 422])]);
        return [];
      });
      expect(calls).toBeGreaterThan(3);
    });

    test("while streaming a large archive in parts", async () => {
      const large = await tarGz({ ...contentOf("1.0.0"), "blob.bin": randomBytes(5_300_000) });
      const scenario = async (name: string, arm: () => Promise<unknown>) => {
        await arm();
        await publishWithRetries(name, "1.0.0", large);
        return ["1.0.0"];
      };
      expect(await failEachCall("large", when, scenario, "r2.(createMultipart|complete)")).toBe(4);
      await expectSweptClean();
    });

    test.each([
      ["version", "/1.1.0", ["1.0.0"]],
      ["module", "?purge=true", []],
    ])("while deleting a %s", async (label, suffix, left) => {
      const calls = await failEachCall(label, when, async (name, arm) => {
        for (const version of ["1.0.0", "1.1.0"])
          await admin.publish(`acme/${name}/aws`, version, contentOf(version));
        await arm();
        const remove = async () =>
          (await admin.delete(modulePath(`acme/${name}/aws`) + suffix)).status;
        const first = await remove();
        // A 404 on the retry means that the first try did its work.
        if (first !== 204)
          expect([first, await remove()]).toEqual([500, expect.toBeOneOf([204, 404])]);
        return left;
      });
      expect(calls).toBeGreaterThan(4);
      await expectSweptClean();
    });
  },
);

describe("messages", () => {
  test.each([1, 2, 3])(
    "that are dropped, repeated and reordered, beside a lagging replica (seed %i)",
    async (seed) => {
      const name = `shuffled${seed}`;
      const versions = ["1.0.0", "1.1.0", "1.2.0", "1.3.0", "1.4.0", "1.5.0"];
      await inside.freezeReplica();
      await inside.setQueues("hold");
      const uploads = Promise.all(versions.map((version) => publishWithRetries(name, version)));
      const held = [];
      await vi.waitUntil(
        async () => held.push(...(await inside.takeHeld())) === versions.length,
        20_000,
      );
      await inside.setQueues("duplicate");

      const [order] = fc.sample(
        fc.array(fc.nat(versions.length - 2), { minLength: 8, maxLength: 8 }),
        { seed, numRuns: 1 },
      );
      await Promise.all(order.map((index) => inside.deliver(held[index])));
      await withAlarms(name, uploads);
      await inside.setQueues("deliver");
      await expectWhole(name, versions);
      await inside.thawReplica();
    },
  );

  test("that are lost leave a 202, then are sent again until the last try fails with a reason", async () => {
    await inside.setQueues("hold");
    const link = await admin.uploadLink("acme/lost/aws", "1.0.0");
    const upload = admin.upload(link, contentOf("1.0.0"));
    const first = await nextMessage();
    expect(errorOf(await admin.createVersion("acme/lost/aws", "1.0.0"))).toContain("is being read");
    expect(await upload).toMatchObject({
      status: 202,
      body: { data: { attributes: { status: "reg_ingressing" } } },
    });

    let alarms = 0;
    while (await passAlarm("lost", alarms === 0 ? 30 * SECOND : 10 * MINUTE)) alarms += 1;
    expect(await inside.takeHeld()).toEqual(Array(alarms - 1).fill(first));
    expect(await stateOf("lost", "1.0.0")).toMatchObject({
      status: "reg_ingress_failed",
      error: expect.stringContaining("no verdict after 9 tries"),
    });

    // The first try's message turns up during the second, and must not decide it.
    const second = publishWithRetries("lost", "1.0.0");
    const current = await nextMessage();
    await inside.setQueues("deliver");
    await inside.deliver(first);
    await inside.deliver(current);
    await second;
    await expectWhole("lost", ["1.0.0"]);
  });

  test("that keep failing reach the dead-letter queue, which fails the version with a reason", async () => {
    await inside.planFault({ matching: "r2.get uploads/", times: 99 });
    await admin.tryPublish("acme/poison/aws", "1.0.0");
    const failed = {
      status: "reg_ingress_failed",
      error: expect.stringContaining("failed each time"),
    };
    await vi.waitFor(
      async () => expect(await stateOf("poison", "1.0.0")).toMatchObject(failed),
      30_000,
    );
    expect(await inside.planFault()).toBe(7);
    await publishWithRetries("poison", "1.0.0");
    await expectWhole("poison", ["1.0.0"]);
  });

  test("for a version that was deleted meanwhile leave nothing behind", async () => {
    await expectSweptClean();
    const objects = await inside.objectKeys();
    await inside.setQueues("hold");
    const upload = admin.tryPublish("acme/withdrawn/aws", "1.0.0");
    const message = await nextMessage();
    await inside.setQueues("deliver");
    await admin.delete(modulePath("acme/withdrawn/aws"));
    await inside.deliver(message);
    expect((await upload).status).toBe(404);
    expect(await inside.objectKeys()).toEqual(objects);
  });
});

describe("the sweep", () => {
  test("fails a version whose upload never came", async () => {
    await admin.uploadLink("acme/forgotten/aws", "1.0.0");
    const statusAfter = async (time: number) => {
      await inside.advanceClock(time);
      await runSchedule();
      return (await stateOf("forgotten", "1.0.0")).status;
    };
    expect([await statusAfter(HOUR), await statusAfter(HOUR + MINUTE)]).toEqual([
      "pending",
      "reg_ingress_req_failed",
    ]);
  });

  test("keeps a deleted version's content for 30 days", async () => {
    await publishWithRetries("kept", "1.0.0");
    const objects = await inside.objectKeys();
    await admin.delete(modulePath("acme/kept/aws"));
    await inside.advanceClock(30 * DAY - HOUR);
    await runSchedule();
    expect(await inside.objectKeys()).toEqual(objects);
    await inside.advanceClock(HOUR);
    await runSchedule();
    expect(await inside.objectKeys()).toHaveLength(objects.length - 3);
  });
});

test("putting back an older copy of the database leaves a working registry", async () => {
  await publishWithRetries("restored", "1.0.0");
  await inside.setQueues("hold");
  const inFlight = publishWithRetries("restored", "1.1.0");
  const message = await nextMessage();
  const snapshot = await inside.takeSnapshot();
  await inside.setQueues("deliver");
  await inside.deliver(message);
  await inFlight;
  await publishWithRetries("restored", "1.2.0");
  await admin.delete(`${modulePath("acme/restored/aws")}/1.0.0`);
  await passAlarm("restored");
  await inside.advanceClock(29 * DAY);
  await runSchedule();

  await inside.putBack(snapshot);
  await runSchedule();
  await vi.waitFor(
    async () => expect((await stateOf("restored", "1.1.0")).error).toContain("no longer stored"),
    20_000,
  );
  await expectWhole("restored", ["1.0.0"]);
  for (const version of ["1.1.0", "1.2.0"]) await publishWithRetries("restored", version);
  await expectSweptClean();
  await expectWhole("restored", ["1.0.0", "1.1.0", "1.2.0"]);
});

test("a purged version that a restore brings back says so, and holds no other version up", async () => {
  for (const version of ["1.0.0", "1.1.0"]) await publishWithRetries("purged", version);
  const snapshot = await inside.takeSnapshot();
  const path = modulePath("acme/purged/aws");
  await admin.delete(`${path}/1.1.0?purge=true`);
  await inside.putBack(snapshot);

  const details = await admin.get("/v1/modules/acme/purged/aws");
  expect([details.status, errorOf(details)]).toEqual([
    410,
    expect.stringContaining("no longer stored"),
  ]);
  const { body } = await admin.publish("acme/purged/aws", "1.2.0");
  expect(body.data.attributes.warnings).toEqual([
    expect.stringContaining("not compared with 1.1.0"),
  ]);
  for (const version of ["1.2.0", "1.1.0"])
    expect((await admin.delete(`${path}/${version}`)).status).toBe(204);
  await expectWhole("purged", ["1.0.0"]);
});
