export const restoreCommands = {};
