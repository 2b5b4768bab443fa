# SPDX-License-Identifier: BSD-3-Clause

scdoc = find_program('scdoc')
foreach page : ['odmrpctl.1', 'odmrpd.conf.5', 'odmrpd.8']
    custom_target(input: 'man' / page + '.scd', output: page, command: scdoc, feed: true, capture: true,
        install: true, install_dir: get_option('mandir') / 'man' + page.split('.')[-1])
endforeach

install_subdir('.', install_dir: get_option('datadir') / 'doc/odmrpd', strip_directory: true,
    exclude_files: 'meson.build', exclude_directories: 'man')
