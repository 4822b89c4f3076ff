/* Holds the DMA wrapper's C header to the manual's bit positions, for 3 RNTIs and beats of 32 bits each way. */

#include <assert.h>
#include <string.h>

#include "engine_dma.h"

int main(void) {
    engine_control control = {ENGINE_DCI, 0x28, 0x1b0, 6, 0xa5, {0x4601, 0xfffe, 0x0007}, true};
    const uint8_t word[] = {0xb0, 0x01, 0x01, 0x46, 0x28, 0x50, 0x06, 0xa5, 0xfe, 0xff, 0x07, 0x00};
    uint8_t packet[ENGINE_DMA_CONTROL_BYTES];
    engine_write_control(packet, &control);
    assert(sizeof packet == sizeof word && !memcmp(packet, word, sizeof word));
    control.a += 1 << 12;
    engine_write_control(packet, &control);
    assert(packet[5] == 0x70);
    assert(engine_frame_bytes(108) == 12 + 108 && engine_result_bytes(33) == 12 + 8);

    const uint8_t result[] = {0x02, 0x11, 0x78, 0x56, 0x34, 0x12, 0x01, 0x46, 0xa5, 0, 0, 0};
    engine_status status = engine_read_status(result);
    assert(status.accepted && !status.misframed && !status.invalid && status.tag == 0xa5);
    assert(status.winner == 0x11 && status.penalty == 0x12345678 && status.rnti == 0x4601);
    return 0;
}
