window_sources += files(
  'application.c',
  'document-load.c',
  'document-open.c',
  'document-results.c',
  'document-run.c',
  'document-save.c',
  'document.c',
  'pages.c',
  'run-bar.c',
  'run-job.c',
  'scene-view.c',
  'scene.c',
  'sidebar/choice-editors.c',
  'sidebar/field-editor.c',
  'sidebar/file-editor.c',
  'sidebar/section.c',
  'sidebar/setting-row.c',
  'sidebar/sidebar.c',
  'start-page.c',
  'watch.c',
  'window-actions.c',
  'window.c',
)
foreach folder : ['ct', 'image', 'import', 'lab', 'pet']
  subdir(folder)
endforeach
