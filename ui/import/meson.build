window_resources += ['ui/import/import-dialog.ui', 'ui/import/scanner-editor.ui']
