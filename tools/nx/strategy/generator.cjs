// `npx nx generate strategy NAME`. nx loads generators with `require`, which takes no ES module before Node 20.19.
module.exports = async (tree, options) => (await import('./generate.mjs')).generate(tree, options);
