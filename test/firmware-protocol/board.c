// An Arduino Uno under simavr: board FIRMWARE.elf PORT MILLIVOLTS.bin
// Its UART is on PORT. A0 and A1 play pairs of 16-bit millivolts at 20 kHz, from the first conversion on.
// An HX711 on pins 4 and 5 counts down from 5 at 92 Hz; SIGUSR1 unplugs it, or plugs it in again.
// Changes of the outputs are printed as JSON lines, and so is a read of the HX711 that begins late.
#include <fcntl.h>
#include <signal.h>
#include <simavr/avr_adc.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { CLOCK_HZ = 16000000, SIGNAL_HZ = 20000, HX711_HZ = 92, MAX_FRAMES = 60 * SIGNAL_HZ };

static avr_t *avr;
static uint16_t millivolts[MAX_FRAMES][2];
static size_t frames;
static uint8_t sent[4096];
static size_t sent_length;
static int uart_is_full;
static int32_t load = 6;
static int load_pulses;
static avr_cycle_count_t load_ready_at;
static volatile sig_atomic_t load_is_unplugged;

static avr_irq_t *irq(uint32_t peripheral, int index) { return avr_io_getirq(avr, peripheral, index); }
static avr_irq_t *uart(int index) { return irq(AVR_IOCTL_UART_GETIRQ('0'), index); }
static avr_irq_t *pin(char port, int bit) { return irq(AVR_IOCTL_IOPORT_GETIRQ(port), bit); }

static void on_conversion(avr_irq_t *source, uint32_t value, void *unused) {
  static avr_cycle_count_t first;
  if (!first) first = avr->cycle;
  size_t frame = (avr->cycle - first + CLOCK_HZ / SIGNAL_HZ / 2) / (CLOCK_HZ / SIGNAL_HZ);
  union { uint32_t value; avr_adc_mux_t mux; } chosen = {value};
  int input = chosen.mux.src % 2;
  avr_raise_irq(irq(AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + input), millivolts[frame < frames ? frame : frames - 1][input]);
}

static void on_byte(avr_irq_t *source, uint32_t byte, void *unused) { sent[sent_length++] = byte; }
static void on_flow(avr_irq_t *source, uint32_t value, void *is_full) { uart_is_full = is_full != NULL; }

static void on_output(avr_irq_t *source, uint32_t value, void *name) {
  printf("{\"output\":\"%s\",\"value\":%u,\"atS\":%.4f}\n", (char *)name, value, (double)avr->cycle / CLOCK_HZ);
  fflush(stdout);
}

// simavr does not model timer 2's phase-correct PWM, so the duty is read from its registers.
static void watch_duty(void) {
  enum { TCCR2A = 0xB0, OCR2B = 0xB4, COM2B1 = 0x20 };
  static uint8_t last;
  uint8_t duty = avr->data[TCCR2A] & COM2B1 ? avr->data[OCR2B] : 0;
  if (duty != last) on_output(NULL, last = duty, "duty");
}

// Driven from outside, or else simavr lets the pin's pull-up win at each write to its port.
static void drive_load_data(int level) {
  avr_ioport_external_t driven = {.name = 'D', .mask = 1 << 4, .value = level << 4};
  avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('D'), &driven);
  avr_raise_irq(pin('D', 4), level);
}

static avr_cycle_count_t on_load_ready(avr_t *unused, avr_cycle_count_t when, void *nothing) {
  load--;
  load_ready_at = when;
  if (load_pulses == 0) drive_load_data(load_is_unplugged);
  return when + CLOCK_HZ / HX711_HZ;
}

static void on_load_clock(avr_irq_t *source, uint32_t high, void *unused) {
  if (high && load_pulses++ == 0 && avr->cycle - load_ready_at > CLOCK_HZ / 1000) on_output(NULL, 1, "late read");
  if (load_pulses > 0) drive_load_data(load_pulses > 24 ? 1 : (load >> (24 - load_pulses)) & 1);
  if (!high && load_pulses == 25) load_pulses = 0;
}

static void on_signal(int unused) { load_is_unplugged = !load_is_unplugged; }

static void wire_up(void) {
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
  uint32_t flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  avr->frequency = CLOCK_HZ;
  avr->vcc = avr->avcc = avr->aref = 5000;
  avr_irq_register_notify(irq(AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), on_conversion, NULL);
  avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_byte, NULL);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_flow, NULL);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_flow, "full");
  avr_irq_register_notify(pin('D', 7), on_output, "release");
  avr_irq_register_notify(pin('B', 0), on_output, "enable");
  avr_irq_register_notify(pin('D', 5), on_load_clock, NULL);
  avr_cycle_timer_register(avr, CLOCK_HZ / HX711_HZ, on_load_ready, NULL);
}

static double now_s(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  elf_firmware_t firmware = {0};
  if (argc != 4 || elf_read_firmware(argv[1], &firmware) != 0) return 2;
  int from_host = open(argv[2], O_RDONLY | O_NOCTTY | O_NONBLOCK);
  int to_host = open(argv[2], O_WRONLY | O_NOCTTY);
  FILE *signal = fopen(argv[3], "rb");
  if (from_host < 0 || to_host < 0 || !signal) return 2;
  frames = fread(millivolts, sizeof *millivolts, MAX_FRAMES, signal);

  avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  wire_up();

  // Five milliseconds at a time, never faster than real time: the firmware's patience with the host is real.
  const double step_s = 0.005;
  for (double due_s = now_s();; due_s += step_s) {
    avr_cycle_count_t until = avr->cycle + step_s * CLOCK_HZ;
    while (avr->cycle < until) {
      if (avr_run(avr) >= cpu_Done) return 1;
    }
    watch_duty();
    if (sent_length > 0 && write(to_host, sent, sent_length) < 0) return 0;
    sent_length = 0;
    uint8_t byte;
    while (!uart_is_full && read(from_host, &byte, 1) == 1) avr_raise_irq(uart(UART_IRQ_INPUT), byte);
    double ahead_s = due_s - now_s();
    if (ahead_s > 0) usleep(ahead_s * 1e6);
    else if (ahead_s < -0.1) due_s = now_s() - 0.1;
  }
}
