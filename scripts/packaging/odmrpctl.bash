# SPDX-License-Identifier: BSD-3-Clause
# shellcheck shell=bash

# Completes odmrpctl's options, and asks the running daemon for the words of its commands.

_odmrpctl() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local socket=() words=() i

	COMPREPLY=()
	case $previous in -s | --socket | -f | --file | load)
		compopt -o default 2>/dev/null
		return
		;;
	esac
	if [[ $current == -* ]]; then
		mapfile -t COMPREPLY < <(compgen -W '--socket --json --file --help --version' -- "$current")
		return
	fi
	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		-s | --socket) socket=(-s "${COMP_WORDS[++i]}") ;;
		-*) ;;
		# The shell splits an IPv6 address at its colons.
		*) [[ ${COMP_WORDS[i]} == :* || ${COMP_WORDS[i - 1]} == :* ]] &&
			words[-1]+=${COMP_WORDS[i]} || words+=("${COMP_WORDS[i]}") ;;
		esac
	done
	# Only plain words are offered: a port's name may hold anything, and the shell would run it.
	mapfile -t COMPREPLY < <("$1" "${socket[@]}" -j "${words[*]} $current?" 2>/dev/null |
		grep -oP '"word": ?"\K[\w.-]+(?=")')
}

complete -F _odmrpctl odmrpctl
