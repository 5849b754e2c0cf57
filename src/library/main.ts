export { defineAttack, defineDefense } from '../plugins/definition.ts';
