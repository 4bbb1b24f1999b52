core_sources += files(
  'blocks.c', 'cell.c', 'compare.c', 'contrast.c', 'counts.c', 'crystals.c', 'cut.c', 'damage.c', 'fans.c', 'findings.c',
  'free-ends.c', 'layout.c', 'quadrature.c', 'rings.c', 'search.c', 'shadows.c', 'structure.c', 'sums.c', 'swaps.c', 'view.c',
)
