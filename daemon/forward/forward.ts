import { text } from '../../src/input/schema.ts';
import type { Service } from '../service.ts';

export const forwardRule = text;
export const exposeRule = text;
export const openForwards: Service = async () => undefined;
