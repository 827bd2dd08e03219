  // Views of the queue's contents, for the invariants of the module that holds it.
  logic f_started = 1'b0;
  wire [1:0] f_in_registers = 2'(out_valid) + fetch_valid;
  wire [7:0] f_count = level + f_in_registers;

  always @(posedge clk) f_started <= 1'b1;
  always @(*) if (f_started) never_overflows : assert (level <= DEPTH);

  wire [7:0] f_position;  // driven from outside; 0 is the head
  wire [ADDRESS_BITS-1:0] f_address = fetched + f_position - f_in_registers;
  wire [BITS-1:0] f_word = f_position == 0 && out_valid ? out_data
      : f_position < f_in_registers ? fetch_data : words[f_address];
  wire [BITS-1:0] f_oldest = out_valid ? out_data : fetch_valid ? fetch_data : words[ADDRESS_BITS'(fetched)];
  wire [BITS-1:0] f_newest = stored ? words[ADDRESS_BITS'(written - 1'b1)] : fetch_valid ? fetch_data : out_data;

  // One of a word's top bits, for every place that holds a word.
  for (genvar b = 0; b < 3 && b < BITS; b++) begin : f_top
    wire [DEPTH+1:0] bits;

    for (genvar n = 0; n < DEPTH; n++) begin : f_place
      wire [BITS-1:0] word = words[n];
      wire [ADDRESS_BITS-1:0] behind = n - fetched;
      assign bits[n] = word[BITS-1-b] && behind < level;
    end
    assign bits[DEPTH+:2] = {out_valid && out_data[BITS-1-b], fetch_valid && fetch_data[BITS-1-b]};
  end
