import type { BuiltInConfig } from '../built-ins.js';
import { bma } from './classic.js';

export const auto: BuiltInConfig = { ...bma, description: 'The best that runs in real time' };
