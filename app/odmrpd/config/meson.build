# SPDX-License-Identifier: BSD-3-Clause

daemon_sources += files()
