"""Running unattended: schedules, alerts and the age of inputs."""
