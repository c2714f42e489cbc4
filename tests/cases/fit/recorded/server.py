"""A shop on one thread. Each request hashes for a random CPU time, and a checkout also waits for a payment."""
import asyncio, hashlib, random, time

CPU_SECONDS = {b"/browse": 0.006, b"/checkout": 0.018}
PAYMENT_SECONDS = 0.04


async def serve(reader, writer):
    try:
        while True:
            path = (await reader.readuntil(b"\r\n\r\n")).split()[1]
            end = time.thread_time() + random.expovariate(1 / CPU_SECONDS[path])
            while time.thread_time() < end:
                hashlib.pbkdf2_hmac("sha256", b"shop", b"salt", 100)
            if path == b"/checkout":
                await asyncio.sleep(PAYMENT_SECONDS)
            writer.write(b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok")
    except (asyncio.IncompleteReadError, ConnectionError):
        writer.close()


async def main():
    server = await asyncio.start_server(serve, "127.0.0.1", 18391, backlog=500)
    await server.serve_forever()


asyncio.run(main())
