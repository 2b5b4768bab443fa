# SPDX-License-Identifier: BSD-3-Clause

control_sources += files('config.c')

subdir('wire')
