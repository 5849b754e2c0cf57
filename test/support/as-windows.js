/**
 * For `node --import`: the program takes its platform for Windows. To Linux a pipe's name is an odd name for a file, so
 * each pipe becomes a Unix socket in the working directory.
 */
Object.defineProperty(process, 'platform', { value: 'win32' });
delete process.getuid;
