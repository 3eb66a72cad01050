// The host has no hardware watchdog.
#define wdt_enable(period)
#define wdt_reset()
