# SPDX-License-Identifier: BSD-3-Clause

odmrpctl_sources += files()
