# SPDX-License-Identifier: BSD-3-Clause
# shellcheck shell=bash

complete -o default -W '--config --check --interactive --help --version' odmrpd
