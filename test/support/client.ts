import { tarGz } from "./archives.ts";

export type Files = Record<string, string | Uint8Array>;
export type Client = ReturnType<typeof clientOf>;
export type Answer = Awaited<ReturnType<Client["send"]>>;

export const SIMPLE_MODULE = { "main.tf": 'output "greeting" {\n  value = "hello"\n}\n' };

export function document(type: string, attributes: object) {
  return { data: { type, attributes } };
}

/** Terraform Cloud's path to the module ORG/NAME/PROVIDER. */
export function modulePath(address: string) {
  return `/api/v2/organizations/${address.split("/")[0]}/registry-modules/private/${address}`;
}

/** The message of an error answer from either API. */
export function errorOf({ body }: { body }): string {
  return body.errors[0].detail ?? body.errors[0];
}

export function expectStatus<T extends { status: number; text: string }>(
  answer: T,
  status: number,
) {
  if (answer.status !== status)
    throw new Error(`Got ${answer.status}, not ${status}: ${answer.text}`);
  return answer;
}

/** Speaks HTTP to a registry with one token or none, and follows no redirect. */
export function clientOf(url: string, token?: string) {
  async function send(method: string, path: string, content?: unknown, headers = {}) {
    const raw = content instanceof Uint8Array || typeof content === "string";
    const response = await fetch(path.startsWith("/") ? url + path : path, {
      method,
      redirect: "manual",
      headers: { ...(token && { Authorization: `Bearer ${token}` }), ...headers },
      body: raw || content === undefined ? content : JSON.stringify(content),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const isJson = text !== "" && response.headers.get("Content-Type")?.includes("json");
    const body = isJson ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, bytes, text, body };
  }

  const client = {
    token,
    send,
    get: (path: string, headers = {}) => send("GET", path, undefined, headers),
    post: (path: string, body?: unknown) => send("POST", path, body),
    patch: (path: string, body: unknown) => send("PATCH", path, body),
    delete: (path: string) => send("DELETE", path),

    async createOrganization(name: string, attributes = {}) {
      const body = document("organizations", { name, ...attributes });
      return expectStatus(await client.post("/api/v2/organizations", body), 201);
    },
    /** A client with a new token. */
    async withRole(
      organization: string,
      role: string,
      attributes = {},
    ): Promise<Client & { id: string }> {
      const path = `/api/v2/organizations/${organization}/authentication-tokens`;
      const body = document("authentication-tokens", { role, ...attributes });
      const { data } = expectStatus(await client.post(path, body), 201).body;
      return { ...clientOf(url, data.attributes.token), id: data.id };
    },
    createModule(address: string, attributes = {}) {
      const [organization, name, provider] = address.split("/");
      const body = document("registry-modules", { name, provider, ...attributes });
      return client.post(`/api/v2/organizations/${organization}/registry-modules`, body);
    },
    createVersion(address: string, version: string, attributes = {}) {
      const body = document("registry-module-versions", { version, ...attributes });
      return client.post(`/api/v2/registry-modules/${address}/versions`, body);
    },
    /** Creates the module if need be, and the version; gives the upload link. */
    async uploadLink(address: string, version: string, attributes = {}): Promise<string> {
      let created = await client.createVersion(address, version, attributes);
      if (created.status === 404) {
        await client.createModule(address);
        created = await client.createVersion(address, version, attributes);
      }
      return expectStatus(created, 201).body.data.links.upload;
    },
    /** Sends no token, as real clients do. */
    upload: async (link: string, content: Files | Uint8Array = SIMPLE_MODULE) =>
      clientOf(url).send(
        "PUT",
        link,
        content instanceof Uint8Array ? content : await tarGz(content),
      ),
    /** Gives the answer to the upload, whatever it is. */
    tryPublish: async (
      address: string,
      version: string,
      content?: Files | Uint8Array,
      attributes = {},
    ) => client.upload(await client.uploadLink(address, version, attributes), content),
    publish: async (
      address: string,
      version: string,
      content?: Files | Uint8Array,
      attributes = {},
    ) => expectStatus(await client.tryPublish(address, version, content, attributes), 200),

    /** The installable versions, as Terraform sees them. */
    async versions(address: string): Promise<string[]> {
      const answer = await client.get(`/v1/modules/${address}/versions`);
      if (answer.status === 404) return [];
      return expectStatus(answer, 200).body.modules[0].versions.map(({ version }) => version);
    },
    async archiveLink(address: string, version: string): Promise<string> {
      const answer = await client.get(`/v1/modules/${address}/${version}/download`);
      return expectStatus(answer, 204).headers.get("X-Terraform-Get");
    },
    archive: async (address: string, version: string): Promise<Buffer> =>
      expectStatus(await clientOf(url).get(await client.archiveLink(address, version)), 200).bytes,
  };
  return client;
}
