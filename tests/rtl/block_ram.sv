// Stands in for a RAMB18E1 or a RAMB36E1 that reads before it writes. Yosys's models are empty.
module block_ram #(
    parameter int BYTES = 4,  // of one port: 2 in a RAMB18E1
    parameter bit SIMPLE = 1'b0,  // A reads and B writes, each on the pins of both
    parameter int READ_WIDTH_A = 0, READ_WIDTH_B = 0, WRITE_WIDTH_A = 0, WRITE_WIDTH_B = 0,
    parameter logic [32767:0] DATA = '0,
    parameter logic [4095:0] PARITY = '0
) (
    input  wire                CLKARDCLK, CLKBWRCLK, ENARDEN, ENBWREN,
    input  wire [  BYTES+11:0] ADDRARDADDR, ADDRBWRADDR,
    input  wire [ 8*BYTES-1:0] DIADI, DIBDI,
    input  wire [   BYTES-1:0] DIPADIP, DIPBDIP, WEA,
    input  wire [ 2*BYTES-1:0] WEBWE,
    input  wire                REGCEAREGCE, REGCEB, RSTRAMARSTRAM, RSTRAMB, RSTREGARSTREG, RSTREGB,
    output wire [ 8*BYTES-1:0] DOADO, DOBDO,
    output wire [   BYTES-1:0] DOPADOP, DOPBDOP
);
  logic [32767:0] data = DATA;
  logic [4095:0] parity = PARITY;
  logic [71:0] read_a = '0, read_b = '0;  // {parity, data}

  function automatic int data_bits(input int width);
    data_bits = width - width / 9;
  endfunction

  function automatic int first_bit(input int width, input int address);
    first_bit = address % (8192 * BYTES) / data_bits(width) * data_bits(width);
  endfunction

  function automatic [71:0] read(input int width, input int address);
    read = '0;
    for (int n = 0; n < data_bits(width); n++) read[n] = data[first_bit(width, address)+n];
    for (int n = 0; n < width / 9; n++) read[64+n] = parity[first_bit(width, address)/8+n];
  endfunction

  task automatic write(input int width, address, input [63:0] bits, input [7:0] more, enables);
    for (int n = 0; n < data_bits(width); n++)
      if (enables[n/8]) data[first_bit(width, address)+n] = bits[n];
    for (int n = 0; n < width / 9; n++)
      if (enables[n]) parity[first_bit(width, address)/8+n] = more[n];
  endtask

  wire [63:0] bits_b = SIMPLE ? {DIBDI, DIADI} : DIBDI;
  wire [7:0] more_b = SIMPLE ? {DIPBDIP, DIPADIP} : DIPBDIP;

  always @(posedge (READ_WIDTH_A ? CLKARDCLK : CLKBWRCLK)) begin  // the top levels have one clock
    if (ENARDEN && READ_WIDTH_A) read_a <= RSTRAMARSTRAM ? '0 : read(READ_WIDTH_A, ADDRARDADDR);
    if (ENBWREN && READ_WIDTH_B) read_b <= RSTRAMB ? '0 : read(READ_WIDTH_B, ADDRBWRADDR);
    if (ENARDEN && WRITE_WIDTH_A) write(WRITE_WIDTH_A, ADDRARDADDR, DIADI, DIPADIP, WEA);
    if (ENBWREN && WRITE_WIDTH_B) write(WRITE_WIDTH_B, ADDRBWRADDR, bits_b, more_b, WEBWE);
  end

  assign DOADO   = read_a[0+:8*BYTES];
  assign DOPADOP = read_a[64+:BYTES];
  assign DOBDO   = SIMPLE ? read_a[8*BYTES+:8*BYTES] : read_b[0+:8*BYTES];
  assign DOPBDOP = SIMPLE ? read_a[64+BYTES+:BYTES] : read_b[64+:BYTES];
endmodule
