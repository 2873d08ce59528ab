-- Customers who spent more than the average, with their rank in each region.
WITH totals (customer_id, spent) AS (
  SELECT customer_id, sum(amount) FROM sales.orders WHERE placed >= DATE '2024-01-01' GROUP BY customer_id
)
SELECT c.name, rank() OVER (PARTITION BY c.region ORDER BY t.spent DESC) AS place
FROM customers c LEFT JOIN totals t ON t.customer_id = c.id
WHERE t.spent > (SELECT avg(spent) FROM totals);

select "Order Id", case when note like '%;%' then 'odd' else 'plain' end from "Order Lines"; /* quoted names */
SELECT CAST(price AS numeric(8, 2)), price::text FROM items WHERE price NOT BETWEEN 1 AND 5 LIMIT 10 OFFSET 20;
SELECT id FROM staff UNION ALL SELECT id FROM guests EXCEPT SELECT id FROM banned WHERE reason IN ('spam', 'abuse');
SELECT 1 + 1
