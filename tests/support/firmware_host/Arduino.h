// As much of an Arduino as the sketch uses, on the host. Standard input is the serial port.
#pragma once
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { LOW, HIGH, OUTPUT, INPUT_PULLUP };

inline volatile int pins[20];

inline double seconds() {
  timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

// It wraps half a second after the start, as an Uno's does after 50 days.
inline uint32_t millis() {
  static double start = seconds();
  return uint32_t((seconds() - start) * 1000) - 500;
}

inline void pinMode(int, int) {}
inline int digitalRead(int pin) { return pins[pin]; }
inline void digitalWrite(int pin, int level) { pins[pin] = level; }
inline void analogWrite(int pin, int duty) { pins[pin] = duty; }
inline void delayMicroseconds(int micros) { usleep(micros); }

inline struct {
  void begin(uint32_t) {}
  int available() {
    int waiting = 0;
    ioctl(0, FIONREAD, &waiting);
    return waiting;
  }
  int read() {
    uint8_t incoming;
    return ::read(0, &incoming, 1) == 1 ? incoming : -1;
  }
} Serial;
