const files = import.meta.glob<string>('../../../patches/help/*.winding.json', {
  eager: true,
  query: '?raw',
  import: 'default',
});

/** Load this module with `import()`, so that the patches stay out of the page's first script. */
export function helpPatchText(type: string): string {
  return files[`../../../patches/help/${type}.winding.json`] ?? '';
}
