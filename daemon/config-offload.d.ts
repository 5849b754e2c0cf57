import './config.ts';

declare module './config.ts' {
  interface Config {
    offload?: boolean;
  }
}
