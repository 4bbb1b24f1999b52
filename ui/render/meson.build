window_resources += [
  'ui/render/menus.ui',
  'ui/render/plane.frag',
  'ui/render/plane.vert',
  'ui/render/shading-button.ui',
]
