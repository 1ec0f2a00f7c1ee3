import { Hono } from "hono";
import type { Env } from "../store/env.ts";

export const pages = new Hono<{ Bindings: Env }>();
