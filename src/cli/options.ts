import type { Command } from 'commander';

/** Adds one command to the program. */
export type RegisterCommand = (program: Command) => void;

/** Every command takes these. */
export interface CommonOptions {
  json?: boolean;
  config?: string;
}

export function addCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('--json', 'write JSON to stdout')
    .option('--config <file>', 'settings, as YAML or JSON; flags win');
}
