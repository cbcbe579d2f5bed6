import { LOST_PICTURE, macroblockClasses } from '@framemend/runner';
import { show } from './config-error.js';
import { CONFIG_KEYS } from './keys.js';

/** A `Repair` numbers the classes in a byte, the standard ones first. */
const MAX_CLASSES = 256 - macroblockClasses.length;
/** No dot, since an experiment writes CLASS.STEP. */
const CLASS_NAME = /^\p{L}[\p{L}\d_-]*$/u;

/** The classes that have a pipeline under a classifier. */
export function classesOf(classifier?: { readonly classes?: readonly string[] }): readonly string[] {
  return classifier?.classes ? [...new Set([...classifier.classes, LOST_PICTURE])] : macroblockClasses;
}

/** What is wrong with the `classes` that a classifier declares, if anything is. */
export function classesFault(classes: unknown): string | undefined {
  if (classes === undefined) return undefined;
  if (!Array.isArray(classes) || classes.length === 0 || classes.length > MAX_CLASSES)
    return `its "classes" must be a list of 1 to ${MAX_CLASSES} names`;
  for (const name of classes) {
    if (typeof name !== 'string' || !CLASS_NAME.test(name))
      return `a class is named by a letter, then letters, digits, - and _, not ${show(name)}`;
    if (CONFIG_KEYS.includes(name) || name in Object.prototype) return `a class cannot be called "${name}"`;
  }
  return undefined;
}
