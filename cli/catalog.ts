import type { Command } from './command.ts';

export interface CatalogEntry {
  /** One word, or a group's word and its own. */
  readonly name: string;
  readonly summary: string;
}

export const GROUPS: Readonly<Record<string, { readonly summary: string; readonly example: string }>> = {
  models: { summary: 'inspect, pin, roll back and export parameter versions', example: 'tripcast models list' },
  pipeline: { summary: 'plan, check, list and delete pipelines on Kafka', example: 'tripcast pipeline check' },
  stack: { summary: 'a real local Kafka and Redis', example: 'tripcast stack up' },
};

export const CATALOG: readonly CatalogEntry[] = [
  { name: 'run', summary: 'replay, enrich, train and serve in one process' },
  { name: 'backtest', summary: 'run the pipeline over files at full speed, then report' },
  { name: 'predict', summary: "add a model's predictions to the rows of files" },
  { name: 'compare', summary: 'say which of two files of predictions, or of two pipelines, is better' },
  { name: 'replay', summary: 'publish stations, routes and events to Kafka' },
  { name: 'ingest', summary: 'feed the pipeline from a topic of your own' },
  { name: 'enrich', summary: 'the enricher service' },
  { name: 'train', summary: 'the trainer service' },
  { name: 'serve', summary: 'HTTP predictions and the dashboard' },
  { name: 'tail', summary: 'print the predictions topic as JSON lines' },
  { name: 'models list', summary: 'list the retained versions' },
  { name: 'models show', summary: "print a version's equation or strongest features, and the scores" },
  { name: 'models pin', summary: 'serve one version until unpinned' },
  { name: 'models unpin', summary: 'serve new versions again' },
  { name: 'models rollback', summary: 'pin the version that served before the present one' },
  { name: 'models export', summary: 'write a version to one file' },
  { name: 'pipeline plan', summary: 'print the topics, their settings and the ACLs, for an admin to apply' },
  { name: 'pipeline check', summary: 'say what is wrong with the topics of a live pipeline' },
  { name: 'pipeline list', summary: 'list the pipelines on a cluster' },
  { name: 'pipeline delete', summary: "remove a pipeline's topics, groups and keys" },
  { name: 'routes', summary: 'fill a route table from Google or OSRM' },
  { name: 'describe', summary: 'explore files: summaries, cross-tabulations, an HTML page' },
  { name: 'fit', summary: 'fit and compare batch models' },
  { name: 'simulate', summary: "write a simulated city's trips, stations and routes" },
  { name: 'stack up', summary: 'start Kafka and Redis, and leave them running' },
  { name: 'stack down', summary: 'stop them' },
  { name: 'stack status', summary: 'say whether they answer, and where' },
];

/** `models pin` is commands/models/pin. Only the command that is called is loaded, which keeps start-up short. */
export async function loadCommand(name: string): Promise<Command> {
  const path = `./commands/${name.replace(' ', '/')}.ts`;
  const module: { default: Command } = await import(path);
  return module.default;
}
