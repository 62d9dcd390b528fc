INSERT INTO regions (id, name) VALUES (1, 'North'), (2, 'South');

INSERT INTO makers (id, name, regionId) VALUES (1, 'Acme', 1), (2, 'Bolt & Sons', 2);

WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 120)
INSERT INTO parcels (id, name, sender, street, town, contents, weight, price)
SELECT n, printf('Parcel %03d', n), 'The Amalgamated Society of Rope and Twine Makers',
  'The Old Customs House, Lower Harbour Approach', 'Saint Margaret''s at Cliffe, near Dover',
  'Forty fathoms of tarred hemp, two blocks and a spare thimble', 1000000 - n, 1234.56
FROM numbers;

WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 2000)
INSERT INTO tickets (id, name, seat, price, regionId)
SELECT n, printf('Ticket %04d', n), n, 9.5, nullif(n % 3, 0) FROM numbers;
