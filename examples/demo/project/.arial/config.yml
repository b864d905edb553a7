verify: node --test
prove: true
judge: true
