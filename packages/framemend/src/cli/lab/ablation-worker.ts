import { serveAblation } from '@framemend/lab/node';
import { loadPlugins } from '../../node/strategies.js';

serveAblation(loadPlugins);
