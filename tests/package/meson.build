# What is shipped beside the programs: metadata, man pages, completion, translations and the manual.
package_needs = [michelo_cli, package_files]
if get_option('window')
  package_needs += michelo
  package_needs += executable('list-texts', 'list-texts.c',
                              dependencies: [window_support_dep, support_dep])
endif
foreach name : ['flatpak', 'manual', 'metadata', 'shells', 'translation']
  test(name, python, args: ['-B', files('test-@0@.py'.format(name)), meson.project_build_root()],
       suite: 'package', depends: package_needs, timeout: 600)
endforeach
