// Just enough of an Arduino to run the manual's sketch, with an MPU6050 that loses power twice:
// at 2 s for a second, and at 5 s between two readings.
#include <stdint.h>
#include <stdio.h>

long now_ms = 0;
uint8_t registers[256];

void power_on() {
  for (auto &value : registers) value = 0;
  registers[0x6B] = 0x40;  // asleep
}

bool powered() { return now_ms < 2000 || now_ms >= 3000; }

void delay(int ms) {
  while (ms--)
    if (++now_ms == 3000 || now_ms == 5000) power_on();
}

uint16_t word(uint8_t high, uint8_t low) { return high << 8 | low; }

struct {
  void begin(long) {}
  void print(int value) { printf("%d", value); }
  void print(char value) { putchar(value); }
} Serial;

struct {
  int at = -1, left = 0;
  void begin() {}
  void beginTransmission(int) { at = -1; }
  void write(int value) {
    if (at < 0) at = value;
    else if (powered()) registers[at++] = value;
  }
  int endTransmission(bool = true) { return powered() ? 0 : 2; }
  int requestFrom(int, int count) { return left = powered() ? count : 0; }
  int read() {
    static const uint8_t pose[] = {0x10, 0x00, 0xE0, 0x00, 0x30, 0x00};  // 0.25, -0.5, 0.75 g
    if (left-- <= 0) return -1;
    return registers[0x6B] & 0x40 ? 0 : pose[at++ - 0x3B];
  }
} Wire;

void setup();
void loop();

int main() {
  power_on();
  setup();
  while (now_ms < 7000) loop();
  return registers[0x1A] != 5;  // the filter is set again too
}
