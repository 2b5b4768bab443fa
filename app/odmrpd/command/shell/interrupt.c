/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/shell/interrupt.h"

#include <errno.h>
#include <signal.h>

static const struct client *volatile running;
static volatile sig_atomic_t interrupted;
static struct sigaction former;

static void
on_interrupt(int number)
{
	int saved = errno;

	(void)number;
	interrupted = true;
	client_cancel(running);
	errno = saved;
}

void
interrupt_catch(const struct client *client)
{
	const struct sigaction action = {.sa_handler = on_interrupt,
					 .sa_flags = SA_RESTART | SA_RESETHAND};

	running = client;
	interrupted = false;
	sigaction(SIGINT, &action, &former);
}

bool
interrupt_release(void)
{
	sigaction(SIGINT, &former, NULL);
	return interrupted;
}
