import type { z } from 'zod';
import { catalogRoutes } from './catalog.ts';
import { cutoverRoutes } from './cutover.ts';
import { findingRoutes } from './findings.ts';
import { ledgerRoutes } from './ledger.ts';
import { getMetrics } from './metrics.ts';
import { migrationRoutes } from './migrations.ts';
import { peopleRoutes } from './people.ts';
import { repairRoutes } from './repair.ts';
import type { Method } from './route.ts';
import { suggestionRoutes } from './suggestions.ts';
import { summaryRoutes } from './summary.ts';

/** By their operation ids. */
export const ROUTES = {
  ...migrationRoutes,
  ...findingRoutes,
  ...repairRoutes,
  ...summaryRoutes,
  ...suggestionRoutes,
  ...cutoverRoutes,
  ...ledgerRoutes,
  ...catalogRoutes,
  ...peopleRoutes,
  getMetrics,
};

/* The types of the clients: the command line and the pages. They import nothing else from here. */

type AnyRoute = (typeof ROUTES)[keyof typeof ROUTES];
type RouteAt<Verb, Url> = Extract<AnyRoute, { method: Verb; url: Url }>;
type Part<Schema, Name extends string> = Schema extends Record<Name, infer Own> ? z.input<Own> : unknown;
/** A query is text, whatever the server then reads it as. */
type AsQuery<Fields> = { [Name in keyof Fields]: string | number | undefined };

export type UrlOf<Verb extends Method> = Extract<AnyRoute, { method: Verb }>['url'];

/** The fields of the path, and those of the query or the body. */
export type InputOf<Verb extends Method, Url> = Part<RouteAt<Verb, Url>['schema'], 'params'> &
  AsQuery<Part<RouteAt<Verb, Url>['schema'], 'querystring'>> &
  Part<RouteAt<Verb, Url>['schema'], 'body'>;

/** What the handler returns: the response schema's type, with any fields that the schema leaves out. */
export type AnswerOf<Verb extends Method, Url> = Awaited<ReturnType<RouteAt<Verb, Url>['handler']>>;
