-- Valid in PostgreSQL and in MySQL.
CREATE TABLE orders (id INT PRIMARY KEY, placed_on DATE NOT NULL, amount DECIMAL(10, 2) NOT NULL);
INSERT INTO orders VALUES (1, '2025-03-13', 19.99), (2, '2025-03-14', 250.00), (3, '2025-03-14', 7.45);
