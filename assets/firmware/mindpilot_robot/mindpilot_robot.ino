// The robot's end of mindpilot, for an Arduino Uno. The wiring is in docs/robot.md.
#include <Arduino.h>
#include <avr/wdt.h>

#include "receiver.h"

enum Output {
  H_BRIDGE,  // power as PWM, and a direction pin; neutral is no power
  SERVO,     // a pulse of 1 to 2 ms every 20 ms, for a servo or a speed controller; neutral is 1.5 ms
  DUTY,      // the reference itself as a duty cycle; neutral is 60%, so never wire this straight to a motor driver
};

const Output OUTPUTS[CHANNELS] = {H_BRIDGE, H_BRIDGE, H_BRIDGE, H_BRIDGE};
const uint8_t SIGNAL_PINS[CHANNELS] = {5, 6, 9, 10};
const uint8_t DIRECTION_PINS[CHANNELS] = {4, 7, 8, 12};
const uint8_t STOP_PIN = 2;  // a normally closed switch to ground, so that a broken wire is a stop too
const uint32_t BAUD = 9600;
const uint32_t PULSE_EVERY_MS = 20;

Receiver receiver;
uint32_t pulsedMs = 0;

// A reference as a share of `full`, negative below neutral.
long effort(uint16_t reference, long full) {
  long offset = long(reference) - REFERENCE_NEUTRAL;
  return offset * full / (offset > 0 ? REFERENCE_HIGH - REFERENCE_NEUTRAL : REFERENCE_NEUTRAL - REFERENCE_LOW);
}

void drive(uint8_t channel, bool pulseDue) {
  uint16_t reference = receiver.reference(channel);
  uint8_t pin = SIGNAL_PINS[channel];
  switch (OUTPUTS[channel]) {
    case H_BRIDGE:
      digitalWrite(DIRECTION_PINS[channel], reference < REFERENCE_NEUTRAL);
      analogWrite(pin, labs(effort(reference, 255)));
      break;
    case SERVO:
      if (!pulseDue) break;
      digitalWrite(pin, HIGH);
      delayMicroseconds(1500 + effort(reference, 500));
      digitalWrite(pin, LOW);
      break;
    case DUTY:
      analogWrite(pin, reference * 255L / 1000);
      break;
  }
}

void setup() {
  pinMode(STOP_PIN, INPUT_PULLUP);
  for (uint8_t channel = 0; channel < CHANNELS; channel++) {
    pinMode(SIGNAL_PINS[channel], OUTPUT);
    pinMode(DIRECTION_PINS[channel], OUTPUT);
  }
  Serial.begin(BAUD);
  wdt_enable(WDTO_250MS);  // should this loop ever hang, the chip resets
}

void loop() {
  wdt_reset();
  uint32_t nowMs = millis();
  for (int waiting = Serial.available(); waiting > 0; waiting--) receiver.feed(Serial.read(), nowMs);
  receiver.watch(digitalRead(STOP_PIN) == HIGH, nowMs);

  bool pulseDue = nowMs - pulsedMs >= PULSE_EVERY_MS;
  if (pulseDue) pulsedMs = nowMs;
  for (uint8_t channel = 0; channel < CHANNELS; channel++) drive(channel, pulseDue);
}
