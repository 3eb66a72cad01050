// Runs the real sketch, and prints each motor's signed power whenever one changes. SIGUSR1 toggles the stop pin.
#include <signal.h>
#include <stdio.h>

#include "mindpilot_robot.ino"

int main() {
  signal(SIGUSR1, [](int) { pins[STOP_PIN] = !pins[STOP_PIN]; });
  setup();
  int shown[CHANNELS] = {-1};
  for (;; usleep(4000)) {
    loop();
    int power[CHANNELS];
    for (int n = 0; n < CHANNELS; n++) power[n] = pins[SIGNAL_PINS[n]] * (pins[DIRECTION_PINS[n]] ? -1 : 1);
    if (memcmp(power, shown, sizeof shown) == 0) continue;
    memcpy(shown, power, sizeof shown);
    printf("%f %d %d %d %d\n", seconds(), power[0], power[1], power[2], power[3]);
    fflush(stdout);
  }
}
