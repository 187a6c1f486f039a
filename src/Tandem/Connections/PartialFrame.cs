using Tandem.Bounds;
using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>A piece of a client's large frame. Positions are in the client's own measure.</summary>
internal readonly record struct Part(long Frame, long Start, long End, long Total, ReadOnlyMemory<byte> Text);

/// <summary>What has arrived of a client's large frame. It outlasts a transport, so that a resume goes on from the last part.</summary>
internal sealed class PartialFrame(Connection connection)
{
    private readonly Lock gate = new();
    private Progress? held;

    /// <summary>How far the frame of that number has come.</summary>
    public long PositionIn(long frame) => Volatile.Read(ref held) is { } progress && progress.Frame == frame ? progress.End : 0;

    /// <summary>Returns the frame once it is whole. Two links can overlap during a resume, so a part may come twice.</summary>
    public PooledBuffer? Add(in Part part, Link link)
    {
        var due = connection.Inbox.Received + 1;
        Progress progress;
        lock (gate)
        {
            if (held is not null && (held.Frame < due || connection.Inbox.IsStopped))
            {
                Drop(held);
            }

            if (part.Frame < due || part.Start < PositionIn(part.Frame) || connection.Inbox.IsStopped)
            {
                return null;
            }

            progress = held ??= Begin(due);
            if (part.Frame == due && part.Start == progress.End)
            {
                progress.Add(part);
            }
        }

        var limit = connection.Services.Limits.MaxMessageBytes;
        if (progress.Length > limit)
        {
            link.Close(CloseReason.TooLarge(limit));
        }
        else if (part.Frame != due || progress.End != part.End || !progress.Room.TryHold(progress.Length))
        {
            // The earlier parts were dropped for want of room. The welcome on the next transport tells the client so.
            link.Reject();
        }
        else if (part.End < part.Total)
        {
            return null;
        }
        else
        {
            Drop(progress);
            return progress.Join();
        }

        Drop(progress);
        return null;
    }

    /// <summary>The connection has ended.</summary>
    public void Clear()
    {
        if (held is { } progress)
        {
            Drop(progress);
        }
    }

    private Progress Begin(long frame)
    {
        Progress? progress = null;
        return progress = new(frame, new(connection.Services.Budgets.Incoming, Link.LargeMessage, () => Drop(progress!)) { Owner = connection });
    }

    private void Drop(Progress progress)
    {
        progress.Room.Dispose();
        Interlocked.CompareExchange(ref held, null, progress);
    }

    private sealed class Progress(long frame, Transfer room)
    {
        /// <summary>Fixed blocks, so that a client's many tiny parts cost no more than a few large ones.</summary>
        private const int Block = 16 * 1024;

        private readonly List<byte[]> blocks = [];

        public long Frame => frame;

        public Transfer Room => room;

        public long End { get; private set; }

        public int Length { get; private set; }

        public void Add(in Part part)
        {
            for (var text = part.Text.Span; !text.IsEmpty;)
            {
                var offset = Length % Block;
                if (offset == 0)
                {
                    blocks.Add(new byte[Block]);
                }

                var count = Math.Min(text.Length, Block - offset);
                text[..count].CopyTo(blocks[^1].AsSpan(offset));
                text = text[count..];
                Length += count;
            }

            End = part.End;
        }

        public PooledBuffer Join()
        {
            var whole = PooledBuffer.Rent();
            whole.GetSpan(Length);
            blocks.ForEach(block => whole.Write(block.AsSpan(0, Math.Min(Block, Length - whole.Length))));
            return whole;
        }
    }
}
