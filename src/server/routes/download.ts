import type { FastifyReply } from 'fastify';
import type { Download } from '../types.js';

export function sendDownload(reply: FastifyReply, { fileName, mediaType, content }: Download): FastifyReply {
  return reply
    .type(mediaType)
    .header('content-disposition', `attachment; filename="${fileName.replace(/[^\w.-]/g, '_')}"`)
    .send(Buffer.from(content));
}
