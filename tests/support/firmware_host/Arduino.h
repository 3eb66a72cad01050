// As much of an Arduino as the sketch uses, on the host.
#pragma once
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { LOW, HIGH, OUTPUT, INPUT_PULLUP };

inline volatile int pins[20];

inline uint32_t sinceStartMs;
inline int serialPort;

// It wraps half a second after the start, as an Uno's does after 50 days.
inline uint32_t millis() { return sinceStartMs - 500; }

inline void pinMode(int, int) {}
inline int digitalRead(int pin) { return pins[pin]; }
inline void digitalWrite(int pin, int level) { pins[pin] = level; }
inline void analogWrite(int pin, int duty) { pins[pin] = duty; }
inline void delayMicroseconds(int micros) { usleep(micros); }

inline struct {
  void begin(uint32_t) {}
  int available() {
    int waiting = 0;
    pollfd port = {serialPort, POLLIN, 0};
    poll(&port, 1, 0);  // this makes a pty hand over what is still on its way
    ioctl(serialPort, FIONREAD, &waiting);
    return waiting;
  }
  int read() {
    uint8_t incoming;
    return ::read(serialPort, &incoming, 1) == 1 ? incoming : -1;
  }
} Serial;
