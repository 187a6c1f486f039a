using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace Tandem.TestSupport;

[Flags]
public enum Direction
{
    ToServer = 1,
    ToClient = 2,
    Both = ToServer | ToClient,
}

/// <summary>A network between a test's client and its server, on loopback, that can be cut, stalled, delayed and slowed.</summary>
public sealed class TcpProxy : IAsyncDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Line, Task> lines = new();
    private readonly Lock gate = new();
    private readonly Task accepting;
    private readonly long[] passed = new long[3];
    private readonly long[] freeAt = new long[3];
    private (int Bytes, TaskCompletionSource Done)? fuse;

    /// <param name="target">A server on loopback. Only its port is used.</param>
    public TcpProxy(Uri target)
    {
        Target = target;
        listener.Start();
        Url = new($"http://{listener.LocalEndpoint}/");
        accepting = Task.Run(AcceptAsync);
    }

    public Uri Url { get; }

    /// <summary>Where new connections go. Set it when a server has restarted on another port.</summary>
    public Uri Target { get; set; }

    /// <summary>How long bytes take, each way.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>How fast bytes pass each way, for all connections together. By default there is no limit.</summary>
    public int? BytesPerSecond { get; set; }

    /// <summary>While true, new connections are reset.</summary>
    public bool IsDown { get; set; }

    public string At(string path = "/") => new Uri(Url, path).AbsoluteUri;

    /// <summary>How many bytes have passed one way.</summary>
    public long Passed(Direction direction) => Volatile.Read(ref passed[(int)direction]);

    /// <summary>Resets all open connections. What was on the way is lost.</summary>
    public void Cut() => ForEach(line => line.Reset());

    /// <summary>Cuts once that many more bytes have passed, which is mostly in the middle of a message.</summary>
    public Task CutAfterAsync(int bytes)
    {
        lock (gate)
        {
            fuse = (bytes, new(TaskCreationOptions.RunContinuationsAsynchronously));
            return fuse.Value.Done.Task.WaitAsync(Wait.Deadline);
        }
    }

    /// <summary>The connections that are open now go silent, with no sign to either end, until <see cref="Flow"/>. New ones work.</summary>
    public void Stall(Direction direction = Direction.Both) => ForEach(line => line.Stalled = direction);

    public void Flow() => Stall(0);

    public async ValueTask DisposeAsync()
    {
        listener.Dispose();
        await accepting;
        Cut();
        await Task.WhenAll(lines.Values);
    }

    private void ForEach(Action<Line> action) => lines.Keys.ToList().ForEach(action);

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
            {
                var line = new Line(await listener.AcceptSocketAsync());
                var start = new Task<Task>(() => ServeAsync(line));
                lines[line] = start.Unwrap();
                start.Start(TaskScheduler.Default);
            }
        }
        catch (Exception exception) when (exception is SocketException or ObjectDisposedException or InvalidOperationException)
        {
            // The proxy was disposed of.
        }
    }

    private async Task ServeAsync(Line line)
    {
        await line.GuardAsync(async () =>
        {
            if (!IsDown)
            {
                await line.Server.ConnectAsync(IPAddress.Loopback, Target.Port);
                await Task.WhenAll(PassAsync(line, line.Client, line.Server, Direction.ToServer), PassAsync(line, line.Server, line.Client, Direction.ToClient));
                line.Dispose();
            }
        });
        line.Reset();
        lines.TryRemove(line, out _);
    }

    private async Task PassAsync(Line line, Socket from, Socket to, Direction direction)
    {
        // Bounded, so that a stall backs up to the sender. No bytes stand for the end, which is delayed and stalled too.
        var underWay = Channel.CreateBounded<(byte[] Bytes, long SentAt)>(16);
        var reading = line.GuardAsync(async () =>
        {
            var buffer = new byte[16 * 1024];
            for (var count = -1; count != 0;)
            {
                count = await ReceiveAsync(from, buffer.AsMemory(0, Math.Clamp(BytesPerSecond / 20 ?? buffer.Length, 1, buffer.Length)));
                await underWay.Writer.WriteAsync((buffer[..count], Stopwatch.GetTimestamp()), line.Over);
            }
        });
        await line.GuardAsync(async () =>
        {
            while (true)
            {
                var (bytes, sentAt) = await underWay.Reader.ReadAsync(line.Over);
                await Task.Delay(TimeSpan.FromTicks(Math.Max(0, (Delay - Stopwatch.GetElapsedTime(sentAt)).Ticks)), line.Over);
                await line.FlowingAsync(direction);
                if (bytes.Length == 0)
                {
                    to.Shutdown(SocketShutdown.Send);
                    return;
                }

                await Task.Delay(Reserve(direction, bytes.Length), line.Over);
                var cut = Burn(bytes.Length, out var allowed);
                Interlocked.Add(ref passed[(int)direction], allowed);
                await line.GuardAsync(async () => await to.SendAsync(bytes.AsMemory(0, allowed)));
                if (cut is not null)
                {
                    Cut();
                    cut.SetResult();
                }
            }
        });
        await reading;
    }

    private static async Task<int> ReceiveAsync(Socket from, Memory<byte> buffer)
    {
        try
        {
            return await from.ReceiveAsync(buffer);
        }
        catch (SocketException)
        {
            return 0;
        }
    }

    /// <summary>How long it takes until so many bytes have had their turn.</summary>
    private TimeSpan Reserve(Direction direction, int count)
    {
        lock (gate)
        {
            var now = Stopwatch.GetTimestamp();
            ref var free = ref freeAt[(int)direction];
            free = BytesPerSecond is { } rate ? Math.Max(free, now) + (count * Stopwatch.Frequency / rate) : now;
            return Stopwatch.GetElapsedTime(now, free);
        }
    }

    private TaskCompletionSource? Burn(int count, out int allowed)
    {
        lock (gate)
        {
            allowed = Math.Min(count, fuse?.Bytes ?? count);
            var burnt = fuse?.Bytes <= count ? fuse.Value.Done : null;
            fuse = fuse is { } left && burnt is null ? (left.Bytes - count, left.Done) : null;
            return burnt;
        }
    }

    private sealed class Line(Socket client) : IDisposable
    {
        private readonly CancellationTokenSource over = new();
        private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Socket Client { get; } = client;

        public Socket Server { get; } = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = client.NoDelay = true };

        public CancellationToken Over => over.Token;

        public Direction Stalled
        {
            get;
            set
            {
                field = value;
                Interlocked.Exchange(ref changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
            }
        }

        public async Task FlowingAsync(Direction direction)
        {
            while (Volatile.Read(ref changed) is var change && Stalled.HasFlag(direction))
            {
                await change.Task.WaitAsync(Over);
            }
        }

        public async Task GuardAsync(Func<Task> work)
        {
            try
            {
                await work();
            }
            catch (Exception exception) when (exception is SocketException or ObjectDisposedException or OperationCanceledException)
            {
                Reset();
            }
        }

        public void Reset()
        {
            Client.Close(timeout: 0);
            Server.Close(timeout: 0);
            over.Cancel();
        }

        public void Dispose()
        {
            Client.Dispose();
            Server.Dispose();
        }
    }
}
