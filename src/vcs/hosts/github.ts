import * as z from "zod";
import { nextByLink } from "../client.ts";
import { hasHeader, payloadMatches, signatureOf, tagRef } from "../delivery.ts";
import { commitId, createdId, type Host, optionalText, TWO_PARTS, webUrl } from "../host.ts";

// Gitea's API copies these three forms.
export const repositoryFacts = z
  .object({ description: optionalText, html_url: webUrl })
  .transform(({ description, html_url }) => ({ description, url: html_url }));
export const tagPage = z.array(
  z
    .object({ name: z.string(), commit: z.object({ sha: commitId }) })
    .transform(({ name, commit }) => ({ name, commit: commit.sha })),
);
export const tagEvent = z.union([
  z.object({ ref: tagRef }),
  z.object({ ref_type: z.literal("tag") }),
]);

/** GitHub and GitHub Enterprise Server. */
export const github: Host = {
  identifier: { pattern: TWO_PARTS, form: "OWNER/REPOSITORY" },
  defaultApiUrl: (httpUrl) =>
    /^https:\/\/(github\.com|[^./]+\.ghe\.com)$/.test(httpUrl)
      ? httpUrl.replace("//", "//api.")
      : `${httpUrl}/api/v3`,
  authorization: (token) => `Bearer ${token}`,

  repository(client, path) {
    const base = `${client.apiUrl}/repos/${path.join("/")}`;
    return {
      facts: () => client.get(base, repositoryFacts),
      tags: async () =>
        (await client.pages(`${base}/tags?per_page=100`, tagPage, nextByLink)).flat(),
      archive: (commit) => client.archive(`${base}/tarball/${commit}`),
      topFolder: async () => "strip",
      addWebhook: ({ url, secret }) =>
        client.post(
          `${base}/hooks`,
          { active: true, events: ["push"], config: { url, secret, content_type: "json" } },
          createdId,
        ),
      removeWebhook: (id) => client.delete(`${base}/hooks/${encodeURIComponent(id)}`),
    };
  },

  isAuthentic: (delivery, secret) =>
    hasHeader(delivery, "x-hub-signature-256", `sha256=${signatureOf(delivery, secret)}`),
  mentionsTags: (delivery) => payloadMatches(delivery, tagEvent),
};
