window_resources += [
  'ui/render/colour.frag',
  'ui/render/cover.vert',
  'ui/render/menus.ui',
  'ui/render/place.frag',
  'ui/render/shading-button.ui',
]
