/**
 * Each target has `seeds()`, which gives good inputs, and `run(bytes, folder)`, which throws on a fault and otherwise
 * says whether the input was accepted. The folder is its own to write in.
 */
import * as air from './targets/air.js';
import * as bonnmotion from './targets/bonnmotion.js';
import * as capture from './targets/capture.js';
import * as cbrgen from './targets/cbrgen.js';
import * as certificate from './targets/certificate.js';
import * as config from './targets/config.js';
import * as control from './targets/control.js';
import * as experiment from './targets/experiment.js';
import * as ip from './targets/ip.js';
import * as journal from './targets/journal.js';
import * as keylog from './targets/keylog.js';
import * as keys from './targets/keys.js';
import * as meshnet from './targets/meshnet.js';
import * as netjson from './targets/netjson.js';
import * as ns2 from './targets/ns2.js';
import * as paper from './targets/paper.js';
import * as rendezvous from './targets/rendezvous.js';
import * as router from './targets/router.js';
import * as scenario from './targets/scenario.js';
import * as segments from './targets/segments.js';
import * as state from './targets/state.js';
import * as streams from './targets/streams.js';
import * as wire from './targets/wire.js';

export const TARGETS = {
  air,
  bonnmotion,
  capture,
  cbrgen,
  certificate,
  config,
  control,
  experiment,
  ip,
  journal,
  keylog,
  keys,
  meshnet,
  netjson,
  ns2,
  paper,
  rendezvous,
  router,
  scenario,
  segments,
  state,
  streams,
  wire,
};
