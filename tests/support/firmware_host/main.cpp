// Runs the real sketch on a test's clock. The argument is the serial port's file descriptor.
// For each line "MILLISECONDS STOP_PIN" on standard input it runs the loop once, and prints each motor's signed power.
#include <stdio.h>

#include "mindpilot_robot.ino"

int main(int, char** words) {
  serialPort = atoi(words[1]);
  setup();
  for (int stop; scanf("%u %d", &sinceStartMs, &stop) == 2;) {
    pins[STOP_PIN] = stop;
    loop();
    for (int n = 0; n < CHANNELS; n++) printf("%d ", pins[SIGNAL_PINS[n]] * (pins[DIRECTION_PINS[n]] ? -1 : 1));
    printf("\n");
    fflush(stdout);
  }
}
