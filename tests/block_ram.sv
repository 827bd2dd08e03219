// Stands in for a RAMB36E1 as a simple dual-port RAM of 512 x 72. Yosys's model of it is empty.
module block_ram (
    input  wire         CLKARDCLK, CLKBWRCLK, ENARDEN, ENBWREN,
    input  wire  [15:0] ADDRARDADDR, ADDRBWRADDR,
    input  wire  [31:0] DIADI, DIBDI,
    input  wire  [ 3:0] DIPADIP, DIPBDIP, WEA,
    input  wire  [ 7:0] WEBWE,
    input  wire         REGCEAREGCE, REGCEB, RSTRAMARSTRAM, RSTRAMB, RSTREGARSTREG, RSTREGB,
    output logic [31:0] DOADO, DOBDO,
    output logic [ 3:0] DOPADOP, DOPBDOP
);
  logic [71:0] words[0:511];

  always @(posedge CLKBWRCLK)
    if (ENBWREN && &WEBWE) words[ADDRBWRADDR[14:6]] <= {DIPBDIP, DIPADIP, DIBDI, DIADI};

  always @(posedge CLKARDCLK)
    if (ENARDEN) {DOPBDOP, DOPADOP, DOBDO, DOADO} <= words[ADDRARDADDR[14:6]];
endmodule
